apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - worker.yaml
  - scaling.yaml
  - desk.yaml
images:
  - name: thapal
    newName: registry.example/thapal  # where you pushed it
