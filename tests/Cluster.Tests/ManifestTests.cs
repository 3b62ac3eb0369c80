using System.Text;
using k8s;
using k8s.Models;
using Tomlyn;
using Tomlyn.Model;
using VgpencrCluster.Cluster.Tests.Harness;
using VgpencrCluster.Coordinator.Kubernetes;
using VgpencrCluster.Shared.Nodes;

namespace VgpencrCluster.Cluster.Tests;

/// <summary>What <c>vgpencr kubernetes</c> prints and refuses, with no cluster.</summary>
public sealed class ManifestTests : ClusterTest
{
    private const string BucketJob = "data = 's3://cohort/visits/year=*/*.csv'\nformula = 'y ~ .'\ncopy-to = 's3://cohort/results'\n";

    [Fact]
    public void Every_object_has_the_name_and_every_reference_leads_to_one_of_them()
    {
        var run = Generate(BucketJob, "--name", "no", "--namespace", "123", "--secret", "true", "--workers", "7").Succeeded();
        var manifests = Parse(run);
        var objects = manifests.Cast<IKubernetesObject<V1ObjectMeta>>().ToList();
        var (coordinator, workers) = (Job(manifests, "no-coordinator"), Job(manifests, "no-workers"));

        Assert.Empty(run.Errors);
        Assert.All(objects, each =>
        {
            Assert.Matches("^no($|-)", each.Name());
            Assert.Equal(("123", "no"), (each.Namespace(), each.GetLabel(Manifests.Label)));
        });
        Assert.All(coordinator.Template.Spec.Volumes.Concat(workers.Template.Spec.Volumes).Where(each => each.EmptyDir is null), volume =>
            Assert.Contains(objects, each => (each.Kind, each.Name()) == (
                volume.Secret is { } secret ? ("Secret", secret.SecretName)
                : volume.ConfigMap is { } map ? ("ConfigMap", map.Name)
                : ("PersistentVolumeClaim", volume.PersistentVolumeClaim.ClaimName))));
        Assert.Equal("no-coordinator:7400", Variable(workers, "VGPENCR_JOIN"));
        Assert.Equal("no-coordinator", Variable(coordinator, "VGPENCR_ADVERTISE"));
        Assert.Equal("no", manifests.OfType<V1Service>().Single().Spec.Selector[Manifests.Label]);
        Assert.Equal((7, 168 * 3600L), (workers.Parallelism, workers.ActiveDeadlineSeconds));

        // This parser takes a bare no for text, but Kubernetes takes it for false.
        Assert.DoesNotMatch(@"(?m): (no|123)$|name: true$", run.Output);
        manifests.OfType<V1Secret>().Single().Data.ToList().ForEach(file => Scratch.Write(file.Key, Encoding.ASCII.GetString(file.Value)));
        Assert.NotNull(TlsIdentity.Load(Scratch.Root));
    }

    [Fact]
    public void Workers_get_the_credentials_and_a_root_only_if_they_read()
    {
        var idle = Job(Parse(Generate(BucketJob, "--secret", "s3").Succeeded()), "a-workers");
        var reading = Job(Parse(Generate(BucketJob + "shared_data = true", "--secret", "s3").Succeeded()), "a-workers");

        Assert.Null(idle.Template.Spec.Containers[0].EnvFrom);
        Assert.Null(Variable(idle, "VGPENCR_DATA_ROOT"));
        Assert.Equal("s3", reading.Template.Spec.Containers[0].EnvFrom.Single().SecretRef.Name);
        Assert.Equal("s3://cohort/visits", Variable(reading, "VGPENCR_DATA_ROOT"));
    }

    [Fact]
    public void Another_endpoint_gives_another_policy_and_leaves_that_of_a_running_job_alone()
    {
        string PolicyFor(string port) =>
            Parse(Generate(BucketJob, "--endpoint", "http://store:" + port).Succeeded()).OfType<V1NetworkPolicy>().Single().Name();

        Assert.Equal(2, ((string[])["80", "9000", "80"]).Select(PolicyFor).Distinct().Count());
    }

    [Fact]
    public void A_data_volume_and_the_sizes_reach_both_jobs()
    {
        var manifests = Parse(Generate(
            "data = '/mnt/data/parts'\nformula = 'y ~ .'\nshared-data = true", "--data-volume", "nfs", "--worker-cpu", "4",
            "--worker-memory", "1.5Gi", "--coordinator-cpu", "250m", "--storage", "1Ti", "--storage-class", "fast", "--restarts", "3")
            .Succeeded());
        var (coordinator, workers) = (Job(manifests, "a-coordinator"), Job(manifests, "a-workers"));
        var (resources, claim) = (workers.Template.Spec.Containers[0].Resources, manifests.OfType<V1PersistentVolumeClaim>().Single().Spec);

        Assert.All([coordinator, workers], job =>
            Assert.Equal("nfs", job.Template.Spec.Volumes.Single(volume => volume.Name == "data").PersistentVolumeClaim.ClaimName));
        Assert.Equal("/mnt/data", Variable(workers, "VGPENCR_DATA_ROOT"));
        Assert.All([resources.Requests, resources.Limits], amounts =>
            Assert.Equal((4, 3L << 29), (amounts["cpu"].ToInt32(), amounts["memory"].ToInt64())));
        Assert.Equal(0.25, coordinator.Template.Spec.Containers[0].Resources.Requests["cpu"].ToDouble());
        Assert.Equal((1L << 40, "fast"), (claim.Resources.Requests["storage"].ToInt64(), claim.StorageClassName));
        Assert.Equal(3, coordinator.MaxFailedIndexes);
        Assert.Equal(2, manifests.OfType<V1NetworkPolicy>().Single().Spec.Egress.Count);
    }

    [Theory]
    [InlineData("s3", "https://store.example.org", "443")]
    [InlineData("s3", "http://192.0.2.7:8333", "8333")]
    [InlineData("s3", "http://store", "80 own")]
    [InlineData("s3", "http://store.lake:9000", "9000 lake")]
    [InlineData("s3", "http://pod-0.store.lake.svc.cluster.local", "80 lake")]
    [InlineData("s3", null, "TCP")]
    [InlineData(null, null, "443 169.254.169.254/32,169.254.170.23/32,80")]
    public void The_network_policy_opens_the_way_to_the_store(string? secret, string? endpoint, string expected)
    {
        using var text = new StringWriter();
        Yaml.Write(new StoreAccess(secret, endpoint is null ? null : new(endpoint), null, null).EgressRules(), text);
        var rules = text.ToString().Split("---\n")[1..].Select(rule => KubernetesYaml.Deserialize<V1NetworkPolicyEgressRule>(rule, true));

        Assert.Equal(expected, string.Join(' ', rules.Select(rule => string.Join(',',
        [
            .. (rule.To ?? []).Select(peer => peer.IpBlock?.Cidr ?? peer.NamespaceSelector?.MatchLabels.Values.Single() ?? "own"),
            .. (rule.Ports ?? []).Select(port => port.Port?.Value ?? port.Protocol),
        ]))));
    }

    [Fact]
    public void Any_text_comes_back_from_the_yaml_as_it_went_in()
    {
        string[] pieces =
            ["\n", "\r", " ", "\t", "---", "...", "#", ": ", "\"", "'", "\\", "\u0085", "\u2028", "\ufeff", "é", "😀", "a", "&x"];
        var random = new Random(1);
        foreach (var text in Enumerable.Range(0, 1000).Select(draw => string.Concat(random.GetItems(pieces, 1 + (draw % 6)))))
        {
            using var yaml = new StringWriter();
            var data = Yaml.Map(("quoted", Yaml.Text(text)), ("block", Yaml.Lines($"a = 1\n{text}\n")));
            var map = Yaml.Map(("apiVersion", "v1"), ("kind", "ConfigMap"), ("data", data));
            Yaml.Write([map, map], yaml);
            var read = KubernetesYaml.LoadAllFromString(yaml.ToString()).Cast<V1ConfigMap>().SelectMany(each => each.Data.Values).ToList();
            Assert.Equal([text, $"a = 1\n{text}\n", text, $"a = 1\n{text}\n"], read);
        }
    }

    [Fact]
    public void Small_local_files_travel_along_and_the_pods_job_file_keeps_the_other_values()
    {
        const string Level = "\"a\"\n--- $(HOME) \\ é";
        File.Copy(Repository.File("examples/additive.csv"), Scratch["my table.csv"]);
        var job = TomlSerializer.Serialize(new TomlTable
        {
            ["data"] = "my table.csv",
            ["formula"] = "y ~ .",
            ["na"] = Level,
            ["inner_folds"] = 3L,
            ["tau"] = 1e-7,
            ["out"] = "results",
        });
        var run = Generate(job).Succeeded();
        var manifests = Parse(run);

        Assert.Equal(
            [("data", "/mnt/files/my_table.csv"), ("formula", "y ~ ."), ("na", Level), ("inner-folds", 3L), ("tau", (object)1e-7)],
            TomlSerializer.Deserialize<TomlTable>(manifests.OfType<V1ConfigMap>().Single().Data["job.toml"])
                .Select(entry => (entry.Key, entry.Value)));
        Assert.Equal(
            File.ReadAllBytes(Scratch["my table.csv"]),
            manifests.OfType<V1Secret>().Single(each => each.Type is null).Data["my_table.csv"]);
        Assert.Matches("^warning: .* in their own way: out.$", run.Errors.Trim());
    }

    [Fact]
    public void A_variable_neither_mends_the_job_file_nor_is_lost_in_silence()
    {
        ToolRun With(string job)
        {
            var start = Tool.StartInfo("vgpencr", Arguments(job, ["--secret", "s3"]));
            start.Environment["VGPENCR_REPEATS"] = "5";
            return Tool.Run(start);
        }

        With(BucketJob + "repeats = 0").Refused("'repeats' in");
        Assert.Contains("VGPENCR_REPEATS does not reach the pods", With(BucketJob).Succeeded().Errors);
    }

    [Theory]
    [InlineData("repeat = 3", "", "Did you mean 'repeats'")]
    [InlineData("methods = 'vgpencr,ssgl'", "", "suits '--command compare'")]
    [InlineData("methods = 'vgpencr'", "--command compare", "two methods or more")]
    [InlineData("tau = 'cv'", "--command infer", "job.toml: --tau cv needs")]
    [InlineData("overwrite = true", "", "throw away the work")]
    [InlineData("out = 's3://cohort/out'", "", "'copy-to'")]
    [InlineData("min-workers = 3", "", "waits for 3 workers, but --workers is 2")]
    [InlineData("workers = [1, 4]", "--command scale", "waits for 4 workers")]
    [InlineData("groups = 'absent.csv'", "", "there is no file")]
    [InlineData("groups = 'large.csv'", "", "190 kB")]
    [InlineData("groups = 's3://cohort/../map.csv'", "", "the step '..'")]
    [InlineData("groups = 'gs://cohort/map.csv'", "", "Give an s3:// address")]
    [InlineData("", "--name My_Job", "--name must be")]
    [InlineData("", "--worker-memory 512m", "--worker-memory must be")]
    [InlineData("", "--worker-cpu 0.0", "--worker-cpu must be")]
    [InlineData("", "--endpoint store:9000", "--endpoint must be")]
    public void A_job_that_could_not_run_prints_nothing(string line, string options, string words)
    {
        Scratch.Write("large.csv", new string('a', 200_000));
        Generate(BucketJob + line, options.Split(' ', StringSplitOptions.RemoveEmptyEntries)).Refused(words);
    }

    [Fact]
    public void The_formula_is_checked_and_also_against_a_table_that_travels_along()
    {
        File.Copy(Repository.File("examples/additive.csv"), Scratch["table.csv"]);

        Generate("data = 's3://cohort/a.csv'\nformula = 'y ~ ns(x'").Refused("job.toml");
        Generate("data = 'table.csv'\nformula = 'y ~ absent'").Refused("'absent'");
        Generate("formula = 'y ~ .'").Refused("names no table");
        Generate("design = 'additiv'\nsize = 5", "--command", "study").Refused("no design 'additiv'");
        Generate("data = 's3://cohort/a'\nformula = 'y ~ .'\ncopy-to = 's3://cohort/a/out'").Refused("among the parts");
    }

    [Fact]
    public void A_password_in_the_endpoint_is_refused_and_not_repeated()
    {
        var run = Generate(BucketJob, "--endpoint", "https://me:hunter2@store.example.org");

        run.Refused("--endpoint must hold no user");
        Assert.DoesNotContain("hunter2", run.Errors);
    }

    private static List<object> Parse(ToolRun run) => KubernetesYaml.LoadAllFromString(run.Output, strict: true);

    private static V1JobSpec Job(List<object> manifests, string name) => manifests.OfType<V1Job>().Single(job => job.Name() == name).Spec;

    private static string Variable(V1JobSpec job, string name) =>
        job.Template.Spec.Containers[0].Env.SingleOrDefault(variable => variable.Name == name)?.Value;

    private ToolRun Generate(string job, params string[] options) => Tool.Vgpencr(Arguments(job, options));

    private string[] Arguments(string job, string[] options) =>
    [
        "kubernetes", "--job", Scratch.Write("job.toml", job), "--image", "registry.example.org/vgpencr:1", .. options,
        .. options.Contains("--name") ? [] : new[] { "--name", "a" }, .. options.Contains("--workers") ? [] : new[] { "--workers", "2" },
    ];
}
