package trace

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"time"

	"github.com/parquet-go/parquet-go"
	parquetformat "github.com/parquet-go/parquet-go/format"
)

// writeValue appends a value as the text of a cell.
type writeValue func(text []byte, value parquet.Value) []byte

func textWriter(file *parquet.File, column *parquet.Column) (writeValue, error) {
	if column.MaxRepetitionLevel() > 0 {
		return nil, errors.New("it holds lists, and a job needs one value")
	}
	if unit := pandasDurationUnit(file, column.Name()); unit != 0 {
		return durationWriter(unit), nil
	}
	if logical := column.Type().LogicalType(); logical != nil {
		switch t := logical.Value.(type) {
		case *parquetformat.TimestampType:
			return timestampWriter(t.Unit.Value.Duration(), t.IsAdjustedToUTC), nil
		case *parquetformat.DateType:
			return writeDate, nil
		case *parquetformat.TimeType:
			return durationWriter(t.Unit.Value.Duration()), nil
		case *parquetformat.DecimalType:
			return decimalWriter(int64(t.Scale)), nil
		case *parquetformat.IntType:
			if !t.IsSigned {
				return writeUnsigned, nil
			}
		case *parquetformat.Float16Type:
			return nil, errors.New("16-bit floats are not supported; save it as doubles")
		}
	}
	return writePlain, nil
}

func writePlain(text []byte, value parquet.Value) []byte {
	switch value.Kind() {
	case parquet.Boolean:
		return strconv.AppendBool(text, value.Boolean())
	case parquet.Int32, parquet.Int64:
		return strconv.AppendInt(text, integer(value), 10)
	case parquet.Int96:
		return writeLegacyTimestamp(text, value)
	case parquet.Float:
		return appendFloat(text, float64(value.Float()), 32)
	case parquet.Double:
		return appendFloat(text, value.Double(), 64)
	default:
		return append(text, bytes.TrimSpace(value.ByteArray())...)
	}
}

// appendFloat writes the shortest decimal. One with three decimals gets a
// fourth, so that its point cannot be taken to separate thousands.
func appendFloat(text []byte, f float64, bitSize int) []byte {
	text = strconv.AppendFloat(text, f, 'f', -1, bitSize)
	if len(text) > 4 && text[len(text)-4] == '.' {
		text = append(text, '0')
	}
	return text
}

func integer(value parquet.Value) int64 {
	if value.Kind() == parquet.Int32 {
		return int64(value.Int32())
	}
	return value.Int64()
}

func writeUnsigned(text []byte, value parquet.Value) []byte {
	if value.Kind() == parquet.Int32 {
		return strconv.AppendUint(text, uint64(value.Uint32()), 10)
	}
	return strconv.AppendUint(text, value.Uint64(), 10)
}

func decimalWriter(scale int64) writeValue {
	var digits, wrap big.Int
	return func(text []byte, value parquet.Value) []byte {
		if kind := value.Kind(); kind == parquet.Int32 || kind == parquet.Int64 {
			digits.SetInt64(integer(value))
		} else if raw := value.ByteArray(); digits.SetBytes(raw).BitLen() == 8*len(raw) && len(raw) > 0 {
			digits.Sub(&digits, wrap.Lsh(big.NewInt(1), uint(8*len(raw)))) // two's complement
		}
		if text = digits.Append(text, 10); scale != 0 {
			text = strconv.AppendInt(append(text, 'e'), -scale, 10)
		}
		return text
	}
}

// split cuts a count of units, none longer than a second, into seconds and nanoseconds.
func split(count int64, unit time.Duration) (seconds, nanos int64) {
	perSecond := int64(time.Second / unit)
	return count / perSecond, count % perSecond * int64(unit)
}

func timestampWriter(unit time.Duration, inUTC bool) writeValue {
	return func(text []byte, value parquet.Value) []byte {
		text = time.Unix(split(value.Int64(), unit)).UTC().AppendFormat(text, time.RFC3339Nano)
		if !inUTC {
			text = bytes.TrimSuffix(text, []byte{'Z'})
		}
		return text
	}
}

func writeDate(text []byte, value parquet.Value) []byte {
	return time.Unix(integer(value)*86400, 0).UTC().AppendFormat(text, time.DateOnly)
}

// writeLegacyTimestamp reads Spark's INT96: nanoseconds, then a Julian day.
func writeLegacyTimestamp(text []byte, value parquet.Value) []byte {
	const julianDayOf1970 = 2440588
	words := value.Int96()
	moment := time.Unix((int64(words[2])-julianDayOf1970)*86400, int64(words[1])<<32|int64(words[0]))
	return moment.UTC().AppendFormat(text, time.RFC3339Nano)
}

func durationWriter(unit time.Duration) writeValue {
	return func(text []byte, value parquet.Value) []byte {
		seconds, nanos := split(integer(value), unit)
		if seconds < 0 || nanos < 0 {
			return strconv.AppendInt(text, integer(value), 10)
		}
		return fmt.Appendf(text, "%d:%02d:%02d.%09d", seconds/3600, seconds/60%60, seconds%60, nanos)
	}
}

// pandasDurationUnit returns the unit of a timedelta column, or 0. Parquet has
// no such type, so pandas stores plain integers and notes the unit aside.
func pandasDurationUnit(file *parquet.File, name string) time.Duration {
	var notes struct {
		Columns []struct {
			Name string `json:"field_name"`
			Type string `json:"numpy_type"`
		}
	}
	if text, _ := file.Lookup("pandas"); json.Unmarshal([]byte(text), &notes) != nil {
		return 0
	}
	for _, column := range notes.Columns {
		if column.Name == name {
			return map[string]time.Duration{
				"timedelta64[s]": time.Second, "timedelta64[ms]": time.Millisecond,
				"timedelta64[us]": time.Microsecond, "timedelta64[ns]": time.Nanosecond,
			}[column.Type]
		}
	}
	return 0
}
