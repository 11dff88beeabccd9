# Why does an even load turn large jobs away?
#
# least-loaded spreads the small jobs over all the servers, so that seldom is one
# free for a large job. first-fit gathers them on the first. Compare the blocking
# of the large class.
name: least-loaded

servers: {count: 4, capacity: 4}

classes:
  - {name: small, size: 1, arrivals: {rate: 4},   service: {mean: 1}}
  - {name: large, size: 4, arrivals: {rate: 0.5}, service: {mean: 1}}

policy: least-loaded

sweep:
  policy: [least-loaded, first-fit]
