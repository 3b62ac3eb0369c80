# Name a volume of your own that holds the parts and that many nodes can mount, such as an NFS export.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: vgpencr-data
spec:
  accessModes: [ReadOnlyMany]
  storageClassName: ""
  volumeName: vgpencr-data
  resources:
    requests:
      storage: 1Gi
