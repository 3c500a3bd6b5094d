apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../service]
nameSuffix: -diagnostics
labels:
  - pairs: {app.kubernetes.io/component: diagnostics}
    includeSelectors: true
images:
  - {name: forecast, newName: forecast-diagnostics, newTag: 0.2.0}
