apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../service]
nameSuffix: -serving
labels:
  - pairs: {app.kubernetes.io/component: serving}
    includeSelectors: true
images:
  - {name: forecast, newName: forecast-serving, newTag: 0.2.0}
patches:
  - path: deployment.yaml
