# When is the nearest server the wrong one?
#
# A caller notices no latency up to 20. The town has two servers that near, and
# the village only one. nearest gives that one to the town; utility sends the
# town to its other, at no loss, and the village gains. The idea is that of
# Example 1 in Pietowski, Vien and Phan 2019, doi:10.4108/eai.24-10-2019.161367.
name: utility

servers: {count: 2, capacity: 10}

classes:
  - name: town
    arrivals: {rate: 7}
    service: {mean: 1}
    latency: [7, 20]
    # Utility is 1/priority up to best, and falls in a line to 0 at worst.
    utility: {best: 20, worst: 100, priority: 1}
  - name: village
    arrivals: {rate: 7}
    service: {mean: 1}
    latency: [20, 70]
    utility: {best: 20, worst: 100, priority: 1}

policy: utility

sweep:
  policy: [utility, nearest]
