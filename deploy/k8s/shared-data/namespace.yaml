apiVersion: v1
kind: Namespace
metadata:
  name: vgpencr
  labels:
    pod-security.kubernetes.io/enforce: restricted
