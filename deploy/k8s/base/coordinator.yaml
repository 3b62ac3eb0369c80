apiVersion: batch/v1
kind: Job
metadata:
  name: vgpencr-coordinator
spec:
  # A pod that was evicted or killed is replaced at once under the next index, and the new one resumes from the journal.
  # Within one index the delay would double with every loss, until the workers gave up.
  parallelism: 1
  completionMode: Indexed
  completions: 1000
  successPolicy:
    rules:
      - succeededCount: 1
  backoffLimitPerIndex: 0
  maxFailedIndexes: 10
  # A podFailurePolicy would make Kubernetes wait for a pod's end, which a lost node never reports.
  podReplacementPolicy: TerminatingOrFailed
  template:
    metadata:
      labels:
        app.kubernetes.io/component: coordinator
        vgpencr/analysis: vgpencr
    spec:
      restartPolicy: Never
      # With any more, a pod on a lost node would stay for ever, and keep its volume and its Job from moving on.
      terminationGracePeriodSeconds: 0
      # In place of 5 minutes, so that the volume can move before the workers give up.
      tolerations:
        - {key: node.kubernetes.io/unreachable, operator: Exists, effect: NoExecute, tolerationSeconds: 30}
        - {key: node.kubernetes.io/not-ready, operator: Exists, effect: NoExecute, tolerationSeconds: 30}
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
        - name: coordinator
          image: vgpencr
          command: [vgpencr, cv, --job, /mnt/job/job.toml, --out, /mnt/work/results]
          env:
            - name: VGPENCR_SLOTS
              value: "0"
            - name: VGPENCR_LISTEN
              value: 0.0.0.0:7400
            - name: VGPENCR_ADVERTISE
              value: vgpencr-coordinator
            # The pod before this one may still run.
            - name: VGPENCR_TAKE_OVER
              value: "true"
            # Kubernetes replaces a pod that failed for good too, and its successors then only repeat its message.
            - name: VGPENCR_BATCH_ID
              valueFrom:
                fieldRef: {fieldPath: "metadata.labels['batch.kubernetes.io/controller-uid']"}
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
            - name: cluster
              containerPort: 7400
            - name: metrics
              containerPort: 9400
          # No probe is answered while it waits for the folder or the bucket, nor while "scale" reads its data.
          startupProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 1
            timeoutSeconds: 10
            failureThreshold: 7200
          livenessProbe:
            httpGet: {path: /healthz, port: metrics}
            timeoutSeconds: 10
            failureThreshold: 6
          # Not /readyz: workers must also find a coordinator that still reads its data, or that dismisses them.
          readinessProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 1
            timeoutSeconds: 10
            failureThreshold: 60
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities:
              drop: [ALL]
          resources:
            requests: {cpu: 500m, memory: 2Gi}
            limits: {cpu: "2", memory: 2Gi}
          volumeMounts:
            - {name: work, mountPath: /mnt/work}
            - {name: job, mountPath: /mnt/job, readOnly: true}
            - {name: tls, mountPath: /mnt/tls, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: work
          persistentVolumeClaim: {claimName: vgpencr-work}
        - name: job
          configMap: {name: vgpencr-job}
        - name: tls
          secret: {secretName: vgpencr-tls, defaultMode: 0440}
        - name: tmp
          emptyDir: {}
