# Holds the volume for an hour, so that "kubectl cp" can put data in and take results out.
apiVersion: v1
kind: Pod
metadata:
  name: vgpencr-files
spec:
  restartPolicy: Never
  terminationGracePeriodSeconds: 1
  automountServiceAccountToken: false
  securityContext:
    runAsNonRoot: true
    runAsUser: 1654
    runAsGroup: 1654
    fsGroup: 1654
    seccompProfile:
      type: RuntimeDefault
  containers:
    - name: files
      image: busybox:1.37
      command: [sleep, "3600"]
      securityContext:
        readOnlyRootFilesystem: true
        allowPrivilegeEscalation: false
        capabilities:
          drop: [ALL]
      resources:
        requests: {cpu: 100m, memory: 64Mi}
        limits: {cpu: "1", memory: 64Mi}
      volumeMounts:
        - {name: work, mountPath: /mnt/work}
  volumes:
    - name: work
      persistentVolumeClaim: {claimName: vgpencr-work}
