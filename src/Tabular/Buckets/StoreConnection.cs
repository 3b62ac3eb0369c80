using Amazon;
using Amazon.Runtime;
using Amazon.Runtime.Credentials;
using Amazon.S3;

namespace VgpencrCluster.Tabular.Buckets;

/// <summary>The SDK's client for one region, set up from the SDK's own variables and profiles.</summary>
internal sealed class StoreConnection
{
    private const string DefaultRegion = "us-east-1";

    private volatile bool _hasAnswered;

    /// <param name="region">Null for the one that the user has set.</param>
    public StoreConnection(string? region)
    {
        foreach (var name in (string[])["AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_SESSION_TOKEN"])
        {
            if (Environment.GetEnvironmentVariable(name) is { } value && value != value.Trim())
            {
                throw new StoreException(StoreFault.Settings,
                    $"{name} starts or ends with a space or a line break, as one that comes from 'echo' or a file often does. Remove it.");
            }
        }

        // Many compatible stores know nothing of the newer checksums.
        var config = new AmazonS3Config
        {
            MaxErrorRetry = 0,
            RequestChecksumCalculation = RequestChecksumCalculation.WHEN_REQUIRED,
            ResponseChecksumValidation = ResponseChecksumValidation.WHEN_REQUIRED,
        };
        if (EndpointOf(config) is { } endpoint)
        {
            Region = region ?? FallbackRegionFactory.GetRegionEndpoint(includeInstanceMetadata: false)?.SystemName ?? DefaultRegion;
            config.ServiceURL = endpoint.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped);
            (config.AuthenticationRegion, config.ForcePathStyle) = (Region, true);
            Name = "the store at " + endpoint.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped);
        }
        else
        {
            Region = region ?? config.RegionEndpoint?.SystemName ?? DefaultRegion;
            config.RegionEndpoint = RegionEndpoint.GetBySystemName(Region);
            Name = "Amazon S3 in " + Region;
        }

        Client = new AmazonS3Client(Credentials, config);
    }

    public static AWSCredentials Credentials { get; } = new UsualCredentials();

    public IAmazonS3 Client { get; }

    public string Region { get; }

    /// <summary>For messages, and so without any user name or password that the endpoint has.</summary>
    public string Name { get; }

    public bool HasAnswered { get => _hasAnswered; set => _hasAnswered = value; }

    private static Uri? EndpointOf(AmazonS3Config config)
    {
        try
        {
            if (config.ServiceURL is null or "")
            {
                return null;
            }

            if (new Uri(config.ServiceURL) is { Scheme: "http" or "https" } endpoint)
            {
                return endpoint;
            }
        }
        catch (Exception fault) when (fault is AmazonClientException or UriFormatException or ArgumentException)
        {
            // The refusal below does not quote the value, which may hold a password.
        }

        throw new StoreException(StoreFault.Settings,
            "The store's endpoint must be a URL such as https://store.example.org:9000. Check AWS_ENDPOINT_URL_S3, AWS_ENDPOINT_URL "
            + "and the profile's endpoint_url.");
    }

    /// <summary>The SDK's own search, whose finding it keeps and renews. A client that was given none would search a second time.</summary>
    private sealed class UsualCredentials : AWSCredentials
    {
        public override ImmutableCredentials GetCredentials() => DefaultAWSCredentialsIdentityResolver.GetCredentials().GetCredentials();

        public override async Task<ImmutableCredentials> GetCredentialsAsync() =>
            await (await DefaultAWSCredentialsIdentityResolver.GetCredentialsAsync()).GetCredentialsAsync();
    }
}
