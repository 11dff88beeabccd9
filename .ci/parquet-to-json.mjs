// Prints the Parquet file on standard input as an array of row objects, read by
// hyparquet, so that a test can check losslab's files against another reader.
import { arrayBuffer } from 'node:stream/consumers'
import { parquetReadObjects } from 'hyparquet'

const rows = await parquetReadObjects({ file: await arrayBuffer(process.stdin) })
// JSON.stringify refuses 64-bit integers.
const literal = value => typeof value === 'bigint' ? String(value) : JSON.stringify(value)
const object = row => `{${Object.entries(row).map(([name, value]) => `${literal(name)}:${literal(value)}`)}}`
console.log(`[${rows.map(object)}]`)
