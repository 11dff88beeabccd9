# At what backlog should the standby servers start?
#
# Starting them early switches them often, and starting them late makes jobs
# wait. The cost is least in between. The model is from Saffer 2021,
# "Optimization of cloud model based on shifted N-policy M/M/m/K queue".
name: shifted-n

servers: {count: 20, capacity: 1}

classes:
  - {name: request, arrivals: {rate: 7}, service: {mean: 1}}

policy:
  name: shifted-n
  always_on: 8             # the other 12 stop when only 8 jobs are left
  threshold: 14            # and start when so many are present
  buffer: 5                # jobs that may wait when all 20 are busy

costs:
  server: 50               # for each unit of time: an active server,
  standby: 15              # one on standby,
  waiting: 50              # a waiting job
  loss: 20                 # for each job lost
  activation: 30           # for each server started
  deactivation: 20         # or stopped

sweep:
  policy.threshold: 9..25 step 4
