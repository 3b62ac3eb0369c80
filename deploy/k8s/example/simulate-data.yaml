# Puts data on the volume, the same at every start. For your own data, drop this patch and use ../files-pod.yaml.
apiVersion: batch/v1
kind: Job
metadata:
  name: vgpencr-coordinator
spec:
  template:
    spec:
      initContainers:
        - name: simulate
          image: vgpencr
          command: [vgpencr, simulate, additive, --size, "50", --out, /mnt/work/data.csv]
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities:
              drop: [ALL]
          resources:
            requests: {cpu: 200m, memory: 256Mi}
            limits: {cpu: "1", memory: 256Mi}
          volumeMounts:
            - {name: work, mountPath: /mnt/work}
