apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [settings.yaml, enrich.yaml, score.yaml, serve.yaml, worker.yaml]
images:
  # Build deploy/Dockerfile, push it to your own registry, and name it here.
  - { name: groundstop, newName: registry.example.com/groundstop, newTag: 0.1.0 }
