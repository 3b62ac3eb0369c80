# Asks for 0.8 CPUs and 1.5 GiB in all, which fit beside the control plane on one node with 2 CPUs and 4 GiB.
apiVersion: batch/v1
kind: Job
metadata:
  name: vgpencr-coordinator
spec:
  template:
    spec:
      containers:
        - name: coordinator
          resources:
            requests: {cpu: 200m, memory: 512Mi}
            limits: {cpu: "1", memory: 512Mi}
---
apiVersion: batch/v1
kind: Job
metadata:
  name: vgpencr-workers
spec:
  parallelism: 2
  template:
    spec:
      containers:
        - name: worker
          resources:
            requests: {cpu: 300m, memory: 512Mi}
            limits: {cpu: "1", memory: 512Mi}
