# Gives the coordinator a name that outlives its pod, with no need for rights on the Kubernetes API.
apiVersion: v1
kind: Service
metadata:
  name: vgpencr-coordinator
spec:
  clusterIP: None
  # Workers must hear from a coordinator that still reads its data, or that dismisses them.
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: vgpencr
    app.kubernetes.io/component: coordinator
    vgpencr/analysis: vgpencr
  ports:
    - name: cluster
      port: 7400
      targetPort: cluster
