# For `losslab optimize`: how few servers lose at most 2% of the jobs?
#
# Erlang's formula and the simulation both answer 17. Give the jobs several
# sizes, and the approximations join in, each with the price of following it.
name: fewest-servers

servers: {count: 17, capacity: 1}    # `losslab run` uses this count

classes:
  - {name: vm, arrivals: {rate: 10}, service: {mean: 1}}

policy: first-fit

optimize:
  vary: {servers.count: 1..40}
  minimize: servers.count            # or maximize: profit, minimize: power, ...
  subject_to: {blocking: "<= 0.02"}  # for one class: blocking.vm
