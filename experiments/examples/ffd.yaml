# What does moving jobs to keep them packed gain over first fit?
#
# ffd repacks the jobs, largest first, whenever one comes or goes. That makes
# room for more of the large jobs, at the expense of the small ones. The gain in
# profit is modest, and takes more than one migration for each job: try
# --set costs.migration=0.1 to see it vanish.
name: ffd

servers: {count: 3, capacity: 8}

classes:
  - {name: small,  size: 1, arrivals: {rate: 6}, service: {mean: 1}, revenue: 1}
  - {name: medium, size: 3, arrivals: {rate: 2}, service: {mean: 1}, revenue: 5}
  - {name: large,  size: 5, arrivals: {rate: 1}, service: {mean: 2}, revenue: 10}

policy: ffd

costs: {server: 3}

sweep:
  policy: [first-fit, ffd]   # both meet exactly the same jobs
