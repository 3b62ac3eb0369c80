using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Microsoft.Win32.SafeHandles;

namespace VgpencrCluster.Core.Foundation.Storage;

/// <summary>
/// A growing array of bytes whose head lives in memory and whose tail lives in a temporary file, so that data of
/// any size takes bounded memory. Any number of threads may read, append, and write to separate ranges.
/// </summary>
internal sealed class ByteStore : IDisposable
{
    private const int PageBits = 20, PageBytes = 1 << PageBits;

    /// <summary>The first megabyte is made of pages that double from this size, so that a store of a few rows costs little.</summary>
    private const int FirstPageBits = 12, SmallPages = PageBits - FirstPageBits;

    private const int DefaultMemoryPages = 256;

    private readonly byte[]?[] _pages;
    private readonly Lazy<SafeFileHandle> _overflow = new(CreateTemporaryFile);
    private readonly long _start;
    private readonly ByteStore? _whole;
    private bool _isDisposed;
    private long _length;

    public ByteStore(int memoryMegabytes = DefaultMemoryPages) => _pages = new byte[]?[SmallPages + memoryMegabytes];

    private ByteStore(ByteStore whole, long start, long length) =>
        (_pages, _overflow, _start, _length, _whole) = (whole._pages, whole._overflow, whole._start + start, length, whole._whole ?? whole);

    public long Length => Volatile.Read(ref _length);

    private long MemoryBytes => (long)(_pages.Length - SmallPages) * PageBytes;

    /// <summary>A range of the bytes, with offsets from its own start. It cannot grow, and lives as long as this store.</summary>
    public ByteStore Slice(long offset, long length)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(offset + length, Length);
        return new ByteStore(this, offset, length);
    }

    public bool IsInMemory(long offset) => _start + offset < MemoryBytes;

    /// <summary>Adds room at the end, to be filled by <see cref="Write"/>, and returns its offset.</summary>
    public long Reserve(long bytes) =>
        _whole is not null ? throw new InvalidOperationException("A slice cannot grow.") : Interlocked.Add(ref _length, bytes) - bytes;

    /// <summary>Adds the values at the end and returns their offset.</summary>
    public long Append<T>(ReadOnlySpan<T> values)
        where T : struct
    {
        var offset = Reserve(MemoryMarshal.AsBytes(values).Length);
        Write(offset, values);
        return offset;
    }

    public void Write<T>(long offset, ReadOnlySpan<T> values)
        where T : struct
    {
        var bytes = MemoryMarshal.AsBytes(values);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(offset + bytes.Length, Length);
        offset += _start;
        while (!bytes.IsEmpty && offset < MemoryBytes)
        {
            var room = PageFrom(offset, bytes.Length);
            bytes[..room.Length].CopyTo(room);
            bytes = bytes[room.Length..];
            offset += room.Length;
        }

        if (!bytes.IsEmpty)
        {
            try
            {
                RandomAccess.Write(_overflow.Value, bytes, offset - MemoryBytes);
            }
            catch (IOException fault)
            {
                throw new IOException(
                    $"Cannot write a temporary file in {Path.GetTempPath()}: {fault.Message.Split(" : ")[0].TrimEnd('.')}. "
                    + $"Make room there, or name another folder in {(OperatingSystem.IsWindows() ? "TMP" : "TMPDIR")}.", fault);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read<T>(long offset, Span<T> values)
        where T : struct
    {
        var bytes = MemoryMarshal.AsBytes(values);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(offset + bytes.Length, Length);
        offset += _start;
        while (!bytes.IsEmpty)
        {
            int count;
            if (offset < MemoryBytes)
            {
                var stored = PageFrom(offset, bytes.Length);
                stored.CopyTo(bytes);
                count = stored.Length;
            }
            else if ((count = RandomAccess.Read(_overflow.Value, bytes, offset - MemoryBytes)) == 0)
            {
                throw new EndOfStreamException("A range was read before it was written.");
            }

            bytes = bytes[count..];
            offset += count;
        }
    }

    /// <summary>The values where they lie, if that is within one page of memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryView<T>(long offset, int count, out ReadOnlySpan<T> values)
        where T : struct
    {
        offset += _start;
        values = offset < MemoryBytes ? MemoryMarshal.Cast<byte, T>(PageFrom(offset, PageBytes)) : default;
        values = values[..Math.Min(count, values.Length)];
        return values.Length == count;
    }

    /// <summary>A copy that takes no memory.</summary>
    public ByteStore CopyToDisk()
    {
        var (copy, buffer) = (new ByteStore(memoryMegabytes: 0), new byte[PageBytes]);
        while (copy.Length < Length)
        {
            var part = buffer.AsSpan(0, (int)Math.Min(buffer.Length, Length - copy.Length));
            Read(copy.Length, part);
            copy.Append<byte>(part);
        }

        return copy;
    }

    /// <summary>The SHA-256 of the whole content, in hexadecimal.</summary>
    public string ComputeHash()
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var buffer = new byte[1 << 16];
        for (long offset = 0; offset < Length; offset += buffer.Length)
        {
            var part = buffer.AsSpan(0, (int)Math.Min(buffer.Length, Length - offset));
            Read(offset, part);
            hash.AppendData(part);
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    public void Dispose()
    {
        if (_whole is not null)
        {
            return;
        }

        _isDisposed = true;
        Array.Clear(_pages);
        if (_overflow.IsValueCreated)
        {
            _overflow.Value.Dispose();
        }
    }

    private Span<byte> PageFrom(long offset, int wanted)
    {
        ObjectDisposedException.ThrowIf((_whole ?? this)._isDisposed, this);
        var bits = BitOperations.Log2((ulong)offset);
        var (index, size) = bits >= PageBits ? ((offset >> PageBits) + SmallPages, PageBytes)
            : bits >= FirstPageBits ? (bits - FirstPageBits + 1L, 1 << bits)
            : (0, 1 << FirstPageBits);
        var page = _pages[index] ?? Interlocked.CompareExchange(ref _pages[index], new byte[size], null) ?? _pages[index]!;
        var start = (int)(offset & (size - 1));
        return page.AsSpan(start, Math.Min(wanted, size - start));
    }

    private static SafeFileHandle CreateTemporaryFile()
    {
        var path = Path.GetTempFileName();
        if (OperatingSystem.IsWindows())
        {
            return File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, FileOptions.DeleteOnClose);
        }

        // Unlinked at once, so that even a killed process leaves none of the user's data behind.
        var handle = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite);
        File.Delete(path);
        return handle;
    }
}
