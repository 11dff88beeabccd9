# How many servers need a router ask?
#
# With d = 1 this is random routing. A second choice cuts the losses several
# times over, and each further one helps less. The mean-field model is the limit
# of a very large fleet, and 1,000 servers come close to it.
name: power-of-d

servers: {count: 1000, capacity: 10}

classes:
  - {name: vm, arrivals: {rate: 9000}, service: {mean: 1}}

policy: {name: power-of-d, d: 2}

run: {jobs: 4e6}

sweep:
  policy.d: 1..4
