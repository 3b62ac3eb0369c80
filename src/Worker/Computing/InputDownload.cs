using System.Security.Cryptography;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Shared.Protocol;

namespace VgpencrCluster.Worker.Computing;

/// <summary>Fetches a job's input with a bounded number of chunks in flight, and checks it against its hash.</summary>
internal sealed class InputDownload(Welcome job, Action<InputRequest> request) : IDisposable
{
    public const int Window = 16;

    private readonly IncrementalHash _hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private readonly ByteStore _store = new();
    private long _requested;
    private bool _isHandedOver;

    /// <summary>Asks for the next chunks, or returns the whole input, which is then the caller's to dispose.</summary>
    public ByteStore? Advance()
    {
        var windowEnd = Math.Min(job.InputLength, _store.Length + (Window * Session.ChunkBytes));
        for (; _requested < windowEnd; _requested += Session.ChunkBytes)
        {
            request(new InputRequest(_requested));
        }

        if (_store.Length < job.InputLength)
        {
            return null;
        }

        _isHandedOver = Convert.ToHexStringLower(_hash.GetCurrentHash()) == job.InputHash;
        return _isHandedOver
            ? _store
            : throw new IOException("The data arrived damaged: its hash differs from the coordinator's.");
    }

    public void Add(InputChunk chunk)
    {
        _store.Append<byte>(chunk.Bytes);
        _hash.AppendData(chunk.Bytes);
    }

    public void Dispose()
    {
        _hash.Dispose();
        if (!_isHandedOver)
        {
            _store.Dispose();
        }
    }
}
