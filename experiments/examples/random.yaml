# How much power does a stricter blocking target take under random routing?
#
# The router knows nothing of the servers' state. It spreads the jobs evenly
# over the fewest servers that meet the target; the rest stay empty, and draw
# nothing. The power model is that of doi:10.7717/peerj-cs.211.
name: random

servers:
  count: 40
  capacity: 100
  power: {idle: 22, per_unit: 0.73}   # watts of a server with jobs

classes:
  - name: vm
    arrivals: {rate: 200}
    # Erlang's formula needs only the mean, so it is exact for this too.
    service: {dist: uniform, mean: 10}

policy: {name: random, max_blocking: 0.01}   # or give weights of your own

run: {jobs: 4e6}

sweep:
  policy.max_blocking: [0.1, 0.01, 0.001]
