# Does it matter which of two servers a job tries first?
#
# A job that one server cannot take overflows to the other. So the split changes
# how busy each server is (see --per-server), but not how many jobs are lost:
# that is Erlang's formula for all 45 slots. The servers are those of Figure 2
# in Krieger 2016, doi:10.1007/978-3-319-30843-2_6.
name: mutual-overflow

servers:
  - {capacity: 20}
  - {capacity: 25}

classes:
  - {name: vm, arrivals: {rate: 35}, service: {mean: 1}}

policy: mutual-overflow

run: {jobs: 2e6}

sweep:
  # The less utilised server; a share worked out from the load; 90% to the first.
  policy.split: [least-loaded, fixed-point, 0.9]
