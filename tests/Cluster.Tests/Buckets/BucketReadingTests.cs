using Amazon.S3.Model;
using VgpencrCluster.Cluster.Tests.Harness;

namespace VgpencrCluster.Cluster.Tests.Buckets;

/// <summary>One process reads from a bucket what it would read from a disk.</summary>
[Collection(nameof(StoreSite))]
public sealed class BucketReadingTests(StoreSite site) : BucketTest(site)
{
    [SkippableFact]
    public async Task A_prefix_has_the_rows_and_the_warnings_of_the_same_folder()
    {
        string[] parts = ["g=a%20b/part-10.csv", "g=a%20b/part-2.csv.gz", "g=é +/p 1+%41&#.parquet", "g=c/deep/p.csv"];
        foreach (var (seed, part) in parts.Index())
        {
            await PutAsync("t/" + part, Table(part, seed, rows: 12));
        }

        await PutAsync("t/g=c/deep/copy.csv", Table(".csv", seed: 3, rows: 12));
        await PutAsync("t/g=c/empty.csv", "");
        string[] strays = ["t2/g=a/p.csv", "t/_SUCCESS", "t/_temporary/0/p.csv", "t/README.md", "t/notes.json", "t/g=c_$folder$"];
        foreach (var stray in strays)
        {
            await PutAsync(stray, "stray\n");
        }

        await Site.Store.PutAsync(StoreSite.Bucket, Key("t/g=c/"), []);

        var whole = AssertAlike("design", "{}t", "--formula", "y ~ x1 + g");
        Assert.Equal(1 + (5 * 12), whole.Output.TrimEnd().Split('\n').Length);
        Assert.All(["_temporary", "notes.json", "has the same bytes as", "is empty"], words => Assert.Contains(words, whole.Errors));
        Assert.Equal(whole, Run(["design", Remote("t/"), "--formula", "y ~ x1 + g"]));
        var matched = AssertAlike("design", "{}t/g=*/**/p*.csv", "--formula", "y ~ x1 + g");
        Assert.Equal(1 + (2 * 12), matched.Output.TrimEnd().Split('\n').Length);
    }

    [SkippableFact]
    public async Task A_copy_is_found_that_was_uploaded_in_another_way()
    {
        var bytes = Table(".csv", seed: 1, rows: 12);
        await PutAsync("t/a.csv", bytes);
        await PutAsync("t/c.csv", Table(".csv", seed: 2, rows: 12));
        var (client, key) = (Site.Store.Client, Key("t/b.csv"));
        var upload = (await client.InitiateMultipartUploadAsync(StoreSite.Bucket, key)).UploadId;
        var piece = await client.UploadPartAsync(new()
        {
            BucketName = StoreSite.Bucket,
            Key = key,
            UploadId = upload,
            PartNumber = 1,
            InputStream = new MemoryStream(bytes),
            UseChunkEncoding = false,
        });
        var done = await client.CompleteMultipartUploadAsync(
            new() { BucketName = StoreSite.Bucket, Key = key, UploadId = upload, PartETags = [new PartETag(1, piece.ETag)] });

        Assert.Contains("-1", done.ETag);
        var errors = Run(["design", Remote("t"), "--formula", "y ~ x1"]).Succeeded().Errors;
        Assert.Contains("t/b.csv has the same bytes as t/a.csv", Assert.Single(errors.TrimEnd().Split('\n')));
    }

    [SkippableTheory]
    [InlineData("_delta_log/0.json", "lake", "lake is a Delta Lake table")]
    [InlineData(".hoodie/hoodie.properties", "lake/rows/p.parquet", "a Hudi table")]
    [InlineData("metadata/v1.metadata.json", "lake/rows/*.parquet", "an Iceberg table")]
    public async Task A_table_with_a_log_is_refused(string log, string data, string words)
    {
        await PutAsync("lake/" + log, "{}");
        await PutAsync("lake/rows/p.parquet", Table(".parquet", seed: 1, rows: 12));

        Run(["design", Remote(data), "--formula", "y ~ x1"]).Refused(words);
    }

    [SkippableFact]
    public async Task A_workbook_attached_files_and_a_model_are_read_as_from_a_disk()
    {
        foreach (var file in new[] { "d.csv", "g.bed", "g.bim", "g.fam" })
        {
            await PutAsync(file, File.ReadAllBytes(Repository.File("tests/Faults/variant-absent/" + file)));
        }

        await PutAsync("books/year=1/book.xlsx", File.ReadAllBytes(Repository.File("tests/Core.Tests/Tables/Samples/plain.xlsx")));
        await PutAsync("m.mtx", "%%MatrixMarket matrix coordinate real general\n200 2 4\n1 1 2\n5 1 3\n7 2 1\n9 2 4\n");
        await PutAsync("names.txt", "first\nsecond\n");
        await PutAsync("map.csv", "column,group\nfirst,both\nsecond,both\n");
        string[] attached = ["--genotypes", "{}g.bed", "--matrix", "{}m.mtx", "--matrix-names", "{}names.txt"];
        var job = Scratch.Write("job.toml", $"""
            data = "{Remote("d.csv")}"
            formula = "y ~ ."
            genotypes = "{Remote("g")}"
            matrix = "{Remote("m.mtx")}"
            matrix-names = "{Remote("names.txt")}"
            groups = "{Remote("map.csv")}"
            """);

        AssertAlike("design", "{}books", "--formula", "y ~ . - visit - year");
        Run(["cv", "--job", job, "--folds", "3", "--out", Out]).Succeeded();
        AssertAsLocal("d.csv", ["--formula", "y ~ .", "--folds", "3", .. In(Local(""), [.. attached, "--groups", "{}map.csv"])], Out);
        Assert.Contains("both", File.ReadAllText(Path.Combine(Out, "selection.csv")));
        foreach (var file in new[] { "model.json", "path_models.json" })
        {
            await PutAsync("results/" + file, File.ReadAllBytes(Path.Combine(Out, file)));
        }

        AssertAlike(["predict", "{}results/model.json", "{}d.csv", "--rule", "min", .. attached]);
    }

    [SkippableFact]
    public async Task More_than_a_thousand_parts_take_one_request_each()
    {
        const int Parts = 1100;
        await PutPartsAsync("t", ".csv", Parts, rows: 2);
        using var proxy = Proxy(request => request.PassAsync());

        var run = Run(["design", Remote("t"), "--formula", "y ~ x1"], Via(proxy)).Succeeded();

        Assert.Equal(Tool.Vgpencr("design", Local("t"), "--formula", "y ~ x1"), run);
        Assert.Contains(proxy.Requests, request => request.Target.Contains("continuation-token", StringComparison.Ordinal));
        Assert.InRange(proxy.Requests.Count, Parts, Parts + 20);
    }

    [SkippableFact]
    public async Task What_cannot_be_read_or_written_gets_one_message()
    {
        await PutAsync("d.csv", Table(".csv", seed: 1, rows: 12));
        void Refused(string data, string words, params string[] variables)
        {
            var run = Run(["design", data, "--formula", "y ~ x1"], variables);
            run.Refused(words);
            Assert.Single(run.Errors.TrimEnd().Split('\n'));
            Assert.All(["hunter2", ObjectStore.AccessKey, ObjectStore.OutsiderKey], secret => Assert.DoesNotContain(secret, run.Errors));
        }

        Refused("s3://absent/d.csv", "has no bucket 'absent'");
        Refused(Remote("e.csv"), $"There is no object '{Remote("e.csv")}'");
        Refused(Remote("*.tsv"), "No file matches");
        Refused(Remote("d.csv"), "does not accept the credentials (403 SignatureDoesNotMatch)", "AWS_SECRET_ACCESS_KEY=hunter2");
        Refused(Remote("d.csv"), "denies access", "AWS_ACCESS_KEY_ID=" + ObjectStore.OutsiderKey);
        Refused(Remote("d.csv"), "no usable credentials", "AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY");
        Refused(Remote("d.csv"), "endpoint must be a URL", "AWS_ENDPOINT_URL=me:hunter2@store");
        Refused("s3://me:hunter2@data/d.csv", "must be s3://BUCKET/KEY");
        Refused("s3a://data/d.csv", "Write s3:// in its place");
        Refused("https://me:hunter2@store/d.csv", "starts with https://");
        Run(["simulate", "additive", "--size", "5", "--out", Remote("new.csv")]).Refused("--out must be a path on this machine");
        Assert.False(Directory.Exists(Scratch["s3:"]));
    }

    [SkippableFact]
    public async Task A_web_identity_is_traded_for_keys_and_the_bucket_is_followed_to_its_region()
    {
        const string Rows = "y,x1\n1,2\n2,5\n4,3\n";
        await PutAsync("d.csv", Rows);
        using var tokens = Proxy(request => request.AnswerAsync(200, $"""
            <AssumeRoleWithWebIdentityResponse><AssumeRoleWithWebIdentityResult>
            <AssumedRoleUser><Arn>arn:aws:sts::123456789012:assumed-role/reader/run</Arn></AssumedRoleUser>
            <Credentials><AccessKeyId>TRADED</AccessKeyId><SecretAccessKey>secret</SecretAccessKey><SessionToken>session</SessionToken>
            <Expiration>{DateTime.UtcNow.AddHours(1):O}</Expiration></Credentials>
            </AssumeRoleWithWebIdentityResult></AssumeRoleWithWebIdentityResponse>
            """));

        // The real server knows neither regions nor this session, so these answers stand in for it.
        using var store = Proxy(request =>
            request.Header("x-amz-security-token") != "session" ? request.RefuseAsync(403, "InvalidToken")
            : !request.Header("Authorization").Contains("/eu-north-1/", StringComparison.Ordinal)
                ? request.RefuseAsync(301, "PermanentRedirect", "x-amz-bucket-region: eu-north-1\r\n")
            : request.AnswerAsync(200, request.IsListing ? "<ListBucketResult></ListBucketResult>" : Rows, "ETag: \"1\"\r\n"));

        var run = Run(
            ["design", Remote("d.csv"), "--formula", "y ~ x1"], Via(store), "AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY",
            "AWS_ENDPOINT_URL_STS=" + tokens.Endpoint, "AWS_ROLE_ARN=arn:aws:iam::123456789012:role/reader",
            "AWS_WEB_IDENTITY_TOKEN_FILE=" + Scratch.Write("token", "a-token"));

        Assert.Equal(Tool.Vgpencr("design", Local("d.csv"), "--formula", "y ~ x1").Succeeded(), run);
        Assert.Single(tokens.Requests);
    }

    private static string[] In(string folder, string[] arguments) =>
        [.. arguments.Select(word => word.Replace("{}", folder.TrimEnd('/') + "/"))];

    /// <summary>{} stands for the folder, or for the prefix.</summary>
    private ToolRun AssertAlike(params string[] arguments)
    {
        var run = Run(In(Remote(""), arguments)).Succeeded();
        Assert.Equal(Tool.Vgpencr(In(Local(""), arguments)), run);
        return run;
    }
}
