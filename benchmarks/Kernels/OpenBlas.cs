using System.Runtime.InteropServices;

namespace VgpencrCluster.Benchmarks.Kernels;

/// <summary>The system's OpenBLAS, on column-major matrices.</summary>
internal static partial class OpenBlas
{
    private const string Library = "libopenblas.so.0";

    /// <summary>Its version and kernel, or null where it is not installed.</summary>
    public static string? Description { get; } = NativeLibrary.TryLoad(Library, out _) ? Marshal.PtrToStringUTF8(Configuration()) : null;

    /// <summary>Replaces the lower triangle of A = LLᵀ by L⁻¹.</summary>
    public static void InvertFactor(double[] matrix, int size)
    {
        Potrf((byte)'L', size, matrix, size, out var factorFault);
        Trtri((byte)'L', (byte)'N', size, matrix, size, out var inverseFault);
        if (factorFault != 0 || inverseFault != 0)
        {
            throw new InvalidOperationException("OpenBLAS found the matrix singular.");
        }
    }

    /// <summary>target += Σ xxᵀ over the vectors x that follow each other in <paramref name="rows"/>.</summary>
    public static void AddProducts(double[] target, double[] rows, int size) =>
        Syrk((byte)'L', (byte)'N', size, rows.Length / size, 1, rows, size, 1, target, size);

    [LibraryImport(Library, EntryPoint = "openblas_get_config")]
    private static partial nint Configuration();

    [LibraryImport(Library, EntryPoint = "dpotrf_")]
    private static partial void Potrf(in byte triangle, in int size, [In, Out] double[] matrix, in int stride, out int fault);

    [LibraryImport(Library, EntryPoint = "dtrtri_")]
    private static partial void Trtri(
        in byte triangle, in byte diagonal, in int size, [In, Out] double[] matrix, in int stride, out int fault);

    [LibraryImport(Library, EntryPoint = "dsyrk_")]
    private static partial void Syrk(
        in byte triangle, in byte transpose, in int size, in int depth, in double factor, [In] double[] rows, in int rowStride,
        in double targetFactor, [In, Out] double[] target, in int targetStride);
}
