apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: vgpencr
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: vgpencr
      vgpencr/analysis: vgpencr
  policyTypes: [Ingress, Egress]
  ingress:
    # On any port, because each worker takes a free one.
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: vgpencr
              vgpencr/analysis: vgpencr
    - from:
        - namespaceSelector:
            matchLabels:
              kubernetes.io/metadata.name: monitoring
      ports:
        - port: 9400
  egress:
    - to:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: vgpencr
              vgpencr/analysis: vgpencr
    - ports:
        - port: 53
          protocol: UDP
        - port: 53
          protocol: TCP
