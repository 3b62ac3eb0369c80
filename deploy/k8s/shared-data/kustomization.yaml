# The workers read a table in parts from a shared volume. First run: vgpencr certs --out deploy/k8s/shared-data/certs
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: vgpencr
resources:
  - namespace.yaml
  - data-volume.yaml
  - ../base
images:
  - name: vgpencr
    newName: registry.example.org/vgpencr
    newTag: 0.3.0
configMapGenerator:
  - name: vgpencr-job
    files: [job.toml]
secretGenerator:
  - name: vgpencr-tls
    type: kubernetes.io/tls
    files: [certs/ca.crt, certs/tls.crt, certs/tls.key]
patches:
  - path: mount-data.yaml
