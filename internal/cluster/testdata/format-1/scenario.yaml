name: first-format
servers: {capacity: 4}
classes: [{name: job, arrivals: {rate: 3}, service: {mean: 1}}]
policy: first-fit
run: {jobs: 2000}
sweep: {load: [1, 1.5]}
