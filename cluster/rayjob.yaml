# An experiment on Kubernetes, with KubeRay 1.6 or later. Build the image from Dockerfile, push it where the
# cluster can pull it, name your config in `entrypoint`, and then:
#
#     kubectl apply -f cluster/rayjob.yaml
#
# The results are on a volume that outlives the job, so a job that is tried again resumes.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: portfolio-results
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: {storage: 20Gi}
---
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: portfolio
spec:
  entrypoint: portfolio run quickstart --out /results/quickstart
  backoffLimit: 3
  shutdownAfterJobFinishes: true
  rayClusterSpec:
    rayVersion: "2.61.0"
    authOptions: {mode: token}
    enableInTreeAutoscaling: true
    headGroupSpec:
      rayStartParams: {num-cpus: "0"}  # it keeps the journal, and times no run
      template:
        spec:
          securityContext: {fsGroup: 1000}
          containers:
            - name: head
              image: portfolio:0.2.0
              resources:
                requests: {cpu: "2", memory: 8Gi}
                limits: {cpu: "2", memory: 8Gi}
              volumeMounts:
                - {name: results, mountPath: /results}
          volumes:
            - name: results
              persistentVolumeClaim: {claimName: portfolio-results}
    workerGroupSpecs:
      - groupName: solvers
        replicas: 1
        minReplicas: 0
        maxReplicas: 32
        rayStartParams: {}
        template:
          spec:
            containers:
              - name: solver
                image: portfolio:0.2.0
                resources:  # requests equal limits, so that no other pod takes the CPUs that are being timed
                  requests: {cpu: "8", memory: 20Gi}
                  limits: {cpu: "8", memory: 20Gi}
