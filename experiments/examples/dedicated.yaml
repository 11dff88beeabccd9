# What does it take to give each class servers of its own?
#
# Each class is then an Erlang loss system by itself, whatever the others do.
# A large job leaves 3 of its server's 8 unused, and no small job may have them,
# so the best profit here is well below that of the first-fit example.
name: dedicated

servers: {capacity: 8}     # without a count, there are as many as the policy hands out

classes:
  - {name: small,  size: 1, arrivals: {rate: 6}, service: {mean: 1}, revenue: 1}
  - {name: medium, size: 3, arrivals: {rate: 2}, service: {mean: 1}, revenue: 5}
  - {name: large,  size: 5, arrivals: {rate: 1}, service: {mean: 2}, revenue: 10}

policy:
  name: dedicated
  # Or give servers.count and leave this out, to have the fleet divided for you.
  servers: {small: 1, medium: 1, large: 2}

costs: {server: 3}

sweep:
  policy.servers.large: 0..3
