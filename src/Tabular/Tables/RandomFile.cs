using Microsoft.Win32.SafeHandles;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Tabular.Buckets;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>A file that any thread may read at any place, and often. So an object is first copied to a temporary file.</summary>
internal sealed class RandomFile : IDisposable
{
    private readonly Stream _file;
    private readonly SafeFileHandle? _handle;
    private readonly ByteStore? _copy;

    public RandomFile(string path)
    {
        _file = StoredFile.At(path).Open();
        if (_file is not ObjectStream)
        {
            _handle = ((FileStream)_file).SafeFileHandle;
            return;
        }

        using (_file)
        {
            _copy = new ByteStore(memoryMegabytes: 0);
            var buffer = new byte[1 << 16];
            for (int count; (count = _file.Read(buffer)) > 0;)
            {
                _copy.Append<byte>(buffer.AsSpan(0, count));
            }
        }
    }

    public long Length => _file.Length;

    /// <summary>Returns how many bytes there were.</summary>
    public int Read(Span<byte> bytes, long offset)
    {
        if (_copy is null)
        {
            return RandomAccess.Read(_handle!, bytes, offset);
        }

        var count = (int)Math.Clamp(Length - offset, 0, bytes.Length);
        _copy.Read(offset, bytes[..count]);
        return count;
    }

    public void Dispose()
    {
        _file.Dispose();
        _copy?.Dispose();
    }
}
