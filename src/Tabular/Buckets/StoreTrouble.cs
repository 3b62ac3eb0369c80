using System.Net;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Text.RegularExpressions;
using System.Xml;
using Amazon.Runtime;
using Amazon.Runtime.CredentialManagement;
using Amazon.Runtime.Internal;

namespace VgpencrCluster.Tabular.Buckets;

/// <summary>
/// What an exception of the SDK means. The words are made of its codes alone, since the texts of servers and of credential providers
/// may quote keys and tokens.
/// </summary>
/// <param name="Fault">Only <see cref="StoreFault.Unavailable"/> may pass.</param>
/// <param name="Words">A clause, and for a lasting fault the sentences of its remedy.</param>
internal sealed partial record StoreTrouble(StoreFault Fault, string Words)
{
    private const string Keys = "AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY";

    /// <summary>Whether a wrong endpoint would give it.</summary>
    public bool IsTurnedAway { get; private init; }

    public static StoreTrouble OfRequest(Exception fault, string store, string bucket) => Answer(fault) is { } answer
        ? OfAnswer(answer, store, bucket)
        : OfNetwork(fault, store) ?? new(StoreFault.Other, $"the request to {store} failed ({fault.GetType().Name}).");

    public static StoreTrouble OfCredentials(Exception fault)
    {
        const string Service = "the service that gives out credentials";
        if (Answer(fault) is { } answer)
        {
            return IsPassing(answer)
                ? new(StoreFault.Unavailable, $"{Service} answers {CodeOf(answer)}")
                : new(StoreFault.Settings, $"{Service} refuses ({CodeOf(answer)}). Check the role and its token, or sign in again.");
        }

        if (Causes(fault).Any(cause => cause is FileNotFoundException or DirectoryNotFoundException or UnauthorizedAccessException))
        {
            return new(StoreFault.Settings, "a file for the credentials, such as that of AWS_WEB_IDENTITY_TOKEN_FILE, cannot be read.");
        }

        return OfNetwork(fault, Service) ?? new(StoreFault.Settings, Find<ProfileNotFoundException>(fault) is not null
            ? "the profile that AWS_PROFILE names does not exist, or has no credentials."
            : $"no usable credentials were found. Set {Keys}, or AWS_PROFILE, or give the machine or the pod a role.");
    }

    /// <summary>The region that a refusal names as the bucket's own.</summary>
    public static string? RegionIn(Exception fault) =>
        Find<HttpErrorResponseException>(fault)?.Response.GetHeaderValue("x-amz-bucket-region") is { } region && PlainWord().IsMatch(region)
            ? region
            : null;

    /// <summary>Null where no server has answered.</summary>
    public static AmazonServiceException? Answer(Exception fault) =>
        Causes(fault).OfType<AmazonServiceException>().FirstOrDefault(answer => (int)answer.StatusCode >= 300);

    private static StoreTrouble OfAnswer(AmazonServiceException answer, string store, string bucket)
    {
        var code = CodeOf(answer);
        return (answer.ErrorCode, answer.StatusCode) switch
        {
            _ when IsPassing(answer) => new(StoreFault.Unavailable, $"{store} answers {code}"),
            ("InvalidAccessKeyId" or "SignatureDoesNotMatch" or "InvalidToken" or "ExpiredToken" or "TokenRefreshRequired", _)
                or (_, HttpStatusCode.Unauthorized) => new(StoreFault.Settings,
                    $"{store} does not accept the credentials ({code}). Check {Keys}, any AWS_SESSION_TOKEN, or the profile."),
            ("AuthorizationHeaderMalformed" or "InvalidRegion" or "IllegalLocationConstraintException", _)
                or (_, HttpStatusCode.MovedPermanently) => new(StoreFault.Settings,
                    $"{store} wants another region for this bucket ({code}). Set AWS_REGION to the bucket's region."),
            ("InvalidObjectState", _) => new(StoreFault.Other, $"it is archived ({code}). Restore it first."),
            (_, HttpStatusCode.Forbidden) => new(StoreFault.Denied,
                $"{store} denies access ({code}). Check the credentials, and what the bucket's policy allows them."),
            ("NoSuchBucket", _) =>
                new(StoreFault.NoBucket, $"{store} has no bucket '{bucket}'. Check its name, and AWS_ENDPOINT_URL."),
            ("NoSuchKey", _) => new(StoreFault.NoObject, "there is no such object."),
            (_, HttpStatusCode.PreconditionFailed) => new(StoreFault.Changed, "it has changed."),
            _ => new(StoreFault.Other, $"{store} answers {code}. Check the address, and that the endpoint is that of an S3 service."),
        };
    }

    private static StoreTrouble? OfNetwork(Exception fault, string peer)
    {
        StoreTrouble TurnedAway(string words) => new(StoreFault.Unavailable, $"{peer} {words}") { IsTurnedAway = true };
        return (Find<HttpRequestException>(fault)?.HttpRequestError, Find<SocketException>(fault)?.SocketErrorCode) switch
        {
            (HttpRequestError.NameResolutionError, _) => TurnedAway("has a name that cannot be resolved"),
            (_, SocketError.ConnectionRefused) => TurnedAway("refuses connections"),
            (_, SocketError.NetworkUnreachable or SocketError.HostUnreachable) => TurnedAway("cannot be reached"),
            _ when Find<AuthenticationException>(fault) is not null => TurnedAway("does not speak TLS, or has an untrusted certificate"),
            (HttpRequestError.InvalidResponse, _) => TurnedAway("does not answer in HTTP"),
            _ when Causes(fault).Any(cause => cause is OperationCanceledException or TimeoutException) =>
                new(StoreFault.Unavailable, $"{peer} does not answer"),
            _ when Causes(fault).Any(cause => cause is HttpRequestException or IOException or SocketException) =>
                new(StoreFault.Unavailable, $"the connection to {peer} broke off"),
            _ when Causes(fault).Any(cause => cause is XmlException or AmazonUnmarshallingException) =>
                TurnedAway("gives an answer that is not one of S3"),
            _ => null,
        };
    }

    /// <summary>The SDK learns the store's clock from a refusal for skew, so the next try is signed by that.</summary>
    private static bool IsPassing(AmazonServiceException answer) =>
        (int)answer.StatusCode is 408 or 429 or (>= 500 and not 501)
        || answer.ErrorCode is "RequestTimeout" or "SlowDown" or "Throttling" or "RequestTimeTooSkewed" or "IDPCommunicationError";

    private static string CodeOf(AmazonServiceException answer) =>
        $"{(int)answer.StatusCode}{(answer.ErrorCode is { } code && PlainWord().IsMatch(code) ? " " + code : "")}";

    private static T? Find<T>(Exception fault) => Causes(fault).OfType<T>().FirstOrDefault();

    private static IEnumerable<Exception> Causes(Exception? fault)
    {
        for (; fault is not null; fault = fault.InnerException)
        {
            yield return fault;
        }
    }

    [GeneratedRegex(@"^[A-Za-z][a-z][A-Za-z0-9-]{0,40}\z")]
    private static partial Regex PlainWord();
}
