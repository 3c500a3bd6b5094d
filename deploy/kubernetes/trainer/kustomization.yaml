apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../service]
nameSuffix: -trainer
labels:
  - pairs: {app.kubernetes.io/component: trainer}
    includeSelectors: true
images:
  - {name: forecast, newName: forecast-trainer, newTag: 0.2.0}
patches:
  - path: deployment.yaml
