# Does the tightest fit help when servers differ?
#
# first-fit fills the big server with small jobs, because it comes first.
# best-fit sends them to the small servers, and so keeps the big one free for
# the jobs that fit nowhere else.
name: best-fit

servers:                   # groups of like servers, numbered in this order
  - {count: 1, capacity: {cpu: 8, memory: 32}}
  - {count: 2, capacity: {cpu: 4, memory: 8}}

classes:
  - {name: web,      size: {cpu: 1, memory: 2},  arrivals: {rate: 4},   service: {mean: 1}}
  - {name: database, size: {cpu: 4, memory: 16}, arrivals: {rate: 0.5}, service: {mean: 1}}

policy: best-fit

sweep:
  policy: [best-fit, first-fit]
