# What does going round the servers cost in power?
#
# With one size of job, both policies lose a job only when every slot is busy,
# so they block alike, as Erlang's formula says. But throttled keeps nearly all
# servers in use, and first-fit lets the last ones stand empty.
name: throttled

servers:
  count: 5
  capacity: 4
  power: {idle: 100, per_unit: 20}   # watts; an empty server draws nothing

classes:
  - {name: vm, arrivals: {rate: 12}, service: {mean: 1}}

policy: throttled

sweep:
  policy: [throttled, first-fit]
