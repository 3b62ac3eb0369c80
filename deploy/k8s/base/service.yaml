# Gives the coordinator a name that outlives its pod, with no need for rights on the Kubernetes API.
apiVersion: v1
kind: Service
metadata:
  name: vgpencr-coordinator
spec:
  clusterIP: None
  # Workers fail their Job only once the name is gone. With publishNotReadyAddresses, a pod that ends while not ready would keep it.
  selector:
    app.kubernetes.io/name: vgpencr
    app.kubernetes.io/component: coordinator
    vgpencr/analysis: vgpencr
  ports:
    - name: cluster
      port: 7400
      targetPort: cluster
