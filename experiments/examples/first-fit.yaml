# How many servers earn the most from three sizes of job?
#
# Each job goes to the first server with room, and is lost if there is none.
# Too few servers lose revenue, and too many cost more than they bring in:
# profit peaks at 4. This is the system of Figure 1 in Ezhilchelvan and
# Mitrani 2017, doi:10.1016/j.simpat.2017.03.011.
name: first-fit

servers:
  capacity: 8              # of each server; the count is swept below

classes:
  - name: small
    size: 1
    arrivals: {rate: 6}    # Poisson, in jobs for each unit of time
    service: {mean: 1}     # exponential, unless you give a dist
    revenue: 1             # for each job admitted
  - {name: medium, size: 3, arrivals: {rate: 2}, service: {mean: 1}, revenue: 5}
  - {name: large,  size: 5, arrivals: {rate: 1}, service: {mean: 2}, revenue: 10}

policy: first-fit

costs: {server: 3}         # for each server and unit of time

run: {jobs: 1e6, seed: 1}

sweep:
  servers.count: 1..8
