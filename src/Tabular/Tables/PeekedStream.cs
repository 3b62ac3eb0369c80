using VgpencrCluster.Tabular.Buckets;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>A stream whose first bytes can be looked at before they are read, even where it is a pipe.</summary>
internal sealed class PeekedStream : Stream
{
    private const int HeadLength = 8;

    private readonly Stream _inner;
    private readonly byte[] _head;
    private int _headRead;

    public PeekedStream(Stream inner)
    {
        _inner = inner;
        var head = new byte[HeadLength];
        _head = head[..inner.ReadAtLeast(head, HeadLength, throwOnEndOfStream: false)];
    }

    public ReadOnlySpan<byte> Head => _head;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    /// <summary>The whole content for a format that jumps about in it: the file itself, or a pipe's copy in memory.</summary>
    /// <param name="isReadOften">Whether an object is copied too, so that its bytes are fetched once.</param>
    public Stream Seekable(bool isReadOften = false)
    {
        var whole = _inner;
        if (!whole.CanSeek || (isReadOften && whole is ObjectStream))
        {
            CopyTo(whole = new MemoryStream());
        }

        whole.Position = 0;
        return whole;
    }

    public override int Read(Span<byte> buffer)
    {
        var count = Math.Min(buffer.Length, _head.Length - _headRead);
        Head.Slice(_headRead, count).CopyTo(buffer);
        _headRead += count;
        return count > 0 ? count : _inner.Read(buffer);
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
