apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../service]
nameSuffix: -optimizer
labels:
  - pairs: {app.kubernetes.io/component: optimizer}
    includeSelectors: true
images:
  - {name: forecast, newName: forecast-optimizer, newTag: 0.2.0}
