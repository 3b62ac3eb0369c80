apiVersion: batch/v1
kind: Job
metadata:
  name: vgpencr-workers
spec:
  # The number of workers. It may be changed while the job runs.
  parallelism: 4
  # A worker exits 0 only when the whole job is done. So the first to succeed completes this Job, and Kubernetes
  # removes the pods that are pending or came too late. Only an Indexed Job can say so, and it needs an upper bound.
  completionMode: Indexed
  completions: 10000
  successPolicy:
    rules:
      - succeededCount: 1
  # The delay before a replacement doubles with every loss, ignored or not, up to 10 minutes. It is kept for each index, so
  # an evicted pod gives up its index, and the next starts at once. A worker with a fault of its own gets one more try.
  backoffLimitPerIndex: 1
  maxFailedIndexes: 1000
  podFailurePolicy:
    rules:
      - action: FailIndex
        onPodConditions:
          - type: DisruptionTarget
            status: "True"
      # Drained.
      - action: FailIndex
        onExitCodes:
          operator: In
          values: [143]
      # The job failed; see VGPENCR_JOB_FAILED_EXIT_CODE.
      - action: FailJob
        onExitCodes:
          operator: In
          values: [3]
  template:
    metadata:
      labels:
        app.kubernetes.io/component: worker
        vgpencr/analysis: vgpencr
    spec:
      restartPolicy: Never
      # With any more, a pod on a lost node would keep this Job from ending. Units that are cut short go to other workers.
      terminationGracePeriodSeconds: 0
      automountServiceAccountToken: false
      # Service links would set VGPENCR_* variables, which the programs read as options.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: worker
          image: vgpencr
          command: [vgpencr-worker]
          env:
            - name: VGPENCR_JOIN
              value: vgpencr-coordinator:7400
            - name: VGPENCR_JOB_FAILED_EXIT_CODE
              value: "3"
            # Kubernetes takes over 7 minutes to move a volume from a lost node.
            - name: VGPENCR_COORDINATOR_TIMEOUT
              value: "900"
            - name: VGPENCR_TLS
              value: /mnt/tls
            - name: VGPENCR_METRICS
              value: 0.0.0.0:9400
            - name: VGPENCR_LOG_FORMAT
              value: json
            # .NET looks for a certificate store there.
            - name: HOME
              value: /tmp
          ports:
            - name: metrics
              containerPort: 9400
          livenessProbe:
            httpGet: {path: /healthz, port: metrics}
            timeoutSeconds: 10
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: metrics}
            timeoutSeconds: 10
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities:
              drop: [ALL]
          # The limits decide the number of slots.
          resources:
            requests: {cpu: "1", memory: 2Gi}
            limits: {cpu: "1", memory: 2Gi}
          volumeMounts:
            - {name: tls, mountPath: /mnt/tls, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tls
          secret: {secretName: vgpencr-tls, defaultMode: 0440}
        - name: tmp
          emptyDir: {}
