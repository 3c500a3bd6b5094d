# Needs cert-manager, a Gateway named forecast, PostgreSQL, Temporal, and the two secrets that docs/guides/operations.md describes.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: forecast
labels:
  - pairs: {app.kubernetes.io/name: forecast}
resources:
  - diagnostics
  - optimizer
  - trainer
  - serving
  - certificates.yaml
  - network-policies.yaml
  - routes.yaml
