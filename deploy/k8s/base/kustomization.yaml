# An overlay supplies the image, the ConfigMap vgpencr-job and the Secret vgpencr-tls. See ../example.
# "vgpencr kubernetes" is built from these files too.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - volume.yaml
  - service.yaml
  - network-policy.yaml
  - coordinator.yaml
  - workers.yaml
labels:
  - pairs:
      app.kubernetes.io/name: vgpencr
    includeTemplates: true
