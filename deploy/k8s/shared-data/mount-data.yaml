apiVersion: batch/v1
kind: Job
metadata:
  name: vgpencr-coordinator
spec:
  template:
    spec:
      containers:
        - name: coordinator
          volumeMounts:
            - {name: data, mountPath: /mnt/data, readOnly: true}
      volumes:
        - name: data
          persistentVolumeClaim: {claimName: vgpencr-data, readOnly: true}
---
apiVersion: batch/v1
kind: Job
metadata:
  name: vgpencr-workers
spec:
  template:
    spec:
      containers:
        - name: worker
          env:
            - name: VGPENCR_DATA_ROOT
              value: /mnt/data
          volumeMounts:
            - {name: data, mountPath: /mnt/data, readOnly: true}
      volumes:
        - name: data
          persistentVolumeClaim: {claimName: vgpencr-data, readOnly: true}
