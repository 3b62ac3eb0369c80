# The data, the journal and the results. Only the coordinator mounts it.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: vgpencr-work
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 10Gi
