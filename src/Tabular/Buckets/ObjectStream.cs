using System.Runtime.ExceptionServices;

namespace VgpencrCluster.Tabular.Buckets;

/// <summary>
/// An object as a file. It asks for ranges that grow while the reading goes straight on, so that a jump wastes little. A read is short
/// only at the object's end.
/// </summary>
internal sealed class ObjectStream : Stream
{
    private const int SmallestBlock = 1 << 14, HeadBytes = 1 << 20, LargestBlock = 1 << 22, BlocksAhead = 2;

    private readonly StoredObject _object;
    private readonly CancellationTokenSource _closing;
    private readonly List<Block> _run = [];

    /// <summary>It is kept, so that a small object takes one request however its format jumps about.</summary>
    private readonly Block? _head;

    private long _startOfRun;
    private ExceptionDispatchInfo? _fault;
    private bool _isClosed;

    /// <param name="stored">What to read.</param>
    /// <param name="isGlance">Whether only a little is wanted. Otherwise the object's start is asked for at once.</param>
    /// <param name="cancellation">Ends any wait for the store.</param>
    public ObjectStream(StoredObject stored, bool isGlance, CancellationToken cancellation)
    {
        (_object, _closing) = (stored, CancellationTokenSource.CreateLinkedTokenSource(cancellation));
        _head = isGlance ? null : Fetch(0, HeadBytes);
    }

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => _object.Bytes;

    public override long Position { get; set; }

    /// <summary>For after a library has read, which may take a failure of the store for damage, or pass over it.</summary>
    public void ThrowAnyFault() => _fault?.Throw();

    public override int Read(Span<byte> buffer)
    {
        ThrowAnyFault();
        var filled = 0;
        try
        {
            while (filled < buffer.Length && Position < Length)
            {
                var block = Position < _head?.End ? _head : BlockHere(buffer.Length - filled);
                var bytes = block.Bytes.GetAwaiter().GetResult().AsSpan((int)(Position - block.Start));
                var count = Math.Min(bytes.Length, buffer.Length - filled);
                bytes[..count].CopyTo(buffer[filled..]);
                (filled, Position) = (filled + count, Position + count);
            }
        }
        catch (Exception fault)
        {
            _fault = ExceptionDispatchInfo.Capture(fault);
            throw;
        }

        return filled;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) =>
        offset + (origin == SeekOrigin.Begin ? 0 : origin == SeekOrigin.Current ? Position : Length) is >= 0 and var position
            ? Position = position
            : throw new IOException("A place before the start of the file was sought.");

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing && !_isClosed)
        {
            _isClosed = true;
            _closing.Cancel();
            _closing.Dispose();
        }

        base.Dispose(disposing);
    }

    private Block BlockHere(int wanted)
    {
        if (_run is [] || Position < _run[0].Start || Position > _run[^1].End)
        {
            _run.Clear();
            _startOfRun = Position == _head?.End ? 0 : Position;
        }

        _run.RemoveAll(block => block.End <= Position);
        var straight = Position - _startOfRun;
        if (_run is [])
        {
            _run.Add(Fetch(Position, Math.Clamp(Math.Max(wanted, straight), SmallestBlock, LargestBlock)));
        }

        while (straight >= BlocksAhead * LargestBlock && _run.Count <= BlocksAhead && _run[^1].End < Length)
        {
            _run.Add(Fetch(_run[^1].End, LargestBlock));
        }

        return _run[0];
    }

    private Block Fetch(long start, long length)
    {
        var end = Math.Min(Length, start + length);
        return new(start, end, _object.ReadAsync(start, (int)(end - start), _closing.Token));
    }

    private sealed record Block(long Start, long End, Task<byte[]> Bytes);
}
