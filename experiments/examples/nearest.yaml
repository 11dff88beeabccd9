# What does a limit on latency cost in lost jobs?
#
# Each city uses the nearest site with room. As the west's limit is eased it
# reaches the second site and then the third, and loses fewer jobs, some of them
# at the east's expense.
name: nearest

servers: {count: 3, capacity: 6}   # one server at each site

classes:
  - name: west
    arrivals: {rate: 8}
    service: {mean: 1}
    latency: [10, 40, 80]          # to each server
    utility: {best: 20, worst: 30} # a server past worst is out of reach
  - name: east
    arrivals: {rate: 5}
    service: {mean: 1}
    latency: [80, 45, 10]
    utility: {best: 20, worst: 100}

policy: nearest

sweep:
  classes.west.utility.worst: [30, 60, 100]
