using System.Buffers.Binary;
using System.Globalization;
using ParquetSharp;
using VgpencrCluster.Core.Tests.Formulas;
using static VgpencrCluster.Core.Tests.Tables.ParquetBytes;

namespace VgpencrCluster.Core.Tests.Tables;

public sealed class ParquetTests
{
    [Theory]
    [InlineData(ParquetDataPageVersion.V1, Compression.Uncompressed, true)]
    [InlineData(ParquetDataPageVersion.V1, Compression.Lz4, false)]
    [InlineData(ParquetDataPageVersion.V2, Compression.Snappy, true)]
    [InlineData(ParquetDataPageVersion.V2, Compression.Zstd, false)]
    [InlineData(ParquetDataPageVersion.V2, Compression.Brotli, false)]
    public void Values_and_nulls_keep_their_rows_across_pages(ParquetDataPageVersion pages, Compression codec, bool hasDictionary)
    {
        var rows = Enumerable.Range(0, 70_000).ToList();
        var file = File(
            builder => (hasDictionary ? builder : builder.DisableDictionary().Encoding("n", Encoding.DeltaBinaryPacked))
                .DataPageVersion(pages).Compression(codec).DataPagesize(2000),
            Of<bool>("b", LogicalType.None(), [.. rows.Select(row => row % 7 == 0 ? null : (bool?)(row % 3 == 0))]),
            Of<int>("n", LogicalType.None(), [.. rows.Select(row => row % 2 == 0 ? int.MaxValue - row : int.MinValue + row)]),
            Strings("s", [.. rows.Select(row => $"k{row % 1001}")]));
        Assert.Equal(
            rows.Select(row => (row % 7 == 0 ? "?" : row % 3 == 0 ? "[TRUE]" : "[FALSE]")
                + $" {(row % 2 == 0 ? int.MaxValue - row : int.MinValue + row)} [k{row % 1001}]"),
            TableText.Read(file).Split('|').Skip(1));
    }

    [Fact]
    public void A_missing_code_matches_the_nearest_value_of_a_narrow_float_only()
    {
        var file = File(
            Fixed("half", LogicalType.Float16(), [.. new[] { (Half)(-999.9), (Half)1.5, Half.NaN }.Select(BitConverter.GetBytes)]),
            Of<float>("single", LogicalType.None(), -999.9f, 0.1f, -1000),
            Of<double>("double", LogicalType.None(), -999.9, -999.9f, null));
        Assert.Equal(
            "half single double|? ? ?|1.5 0.10000000149011612 -999.9000244140625|? -1000 ?",
            TableText.Read(file, new() { MissingWords = ["-999.9"] }));
    }

    [Fact]
    public void Decimals_of_any_width_are_numbers() => Assert.Equal(
        "small long wide bytes|-123.45 1234567.891 1.5 -0.1|? 0 -12345678.25 25.6",
        TableText.Read(File(
            Of<int>("small", LogicalType.Decimal(9, 2), -12345, null),
            Of<long>("long", LogicalType.Decimal(18, 3), 1234567891, 0),
            Fixed("wide", LogicalType.Decimal(38, 30), Wide("15" + new string('0', 29)), Wide("-1234567825" + new string('0', 28))),
            Bytes("bytes", LogicalType.Decimal(5, 1), [0xFF], [1, 0]))));

    [Fact]
    public void Unsigned_integers_do_not_wrap_and_long_ones_are_rounded() => Assert.Equal(
        "u8 u32 u64 i64|255 4294967295 1.8446744073709552E+19 -9007199254740992",
        TableText.Read(File(
            Of<int>("u8", LogicalType.Int(8, isSigned: false), 255),
            Of<int>("u32", LogicalType.Int(32, isSigned: false), -1),
            Of<long>("u64", LogicalType.Int(64, isSigned: false), -1),
            Of<long>("i64", LogicalType.None(), -9007199254740993))));

    [Fact]
    public void Long_ids_keep_every_digit_as_levels() => Assert.Equal(
        "signed unsigned decimal text|<9007199254740993> <18446744073709551615> <123456789012345678901> <042>"
        + "|-7 7 <123456789012345678902> <0042>",
        TableText.ReadLevels(File(
            Of<long>("signed", LogicalType.None(), 9007199254740993, -7),
            Of<long>("unsigned", LogicalType.Int(64, isSigned: false), -1, 7),
            Fixed("decimal", LogicalType.Decimal(38, 1), Wide("1234567890123456789010"), Wide("1234567890123456789020")),
            Strings("text", "042", "0042"))));

    [Fact]
    public void Times_of_day_are_text() => Assert.Equal(
        "ms us ns|[12:30:00.5] [00:00:00] [23:59:59.999999999]",
        TableText.Read(File(
            Of<int>("ms", LogicalType.Time(false, TimeUnit.Millis), 45_000_500),
            Of<long>("us", LogicalType.Time(true, TimeUnit.Micros), 0),
            Of<long>("ns", LogicalType.Time(false, TimeUnit.Nanos), 86_399_999_999_999))));

    [Fact]
    public void Dates_and_timestamps_are_text_in_any_year() => Assert.Equal(
        "date ms ns int96|[1969-12-31] [1969-12-31 23:59:59.999] [1970-01-01 00:00:00.000000001] [2000-01-01 00:00:01.000000002]"
        + "|[10000-01-01] [1970-01-02] ? [1500-01-01]",
        TableText.Read(File(
            Of<int>("date", LogicalType.Date(), -1, 2_932_897),
            Of<long>("ms", LogicalType.Timestamp(true, TimeUnit.Millis), -1, 86_400_000),
            Of<long>("ns", LogicalType.Timestamp(false, TimeUnit.Nanos), 1, null),
            Of<Int96>("int96", LogicalType.None(), new Int96(1_000_000_002, 0, 2_451_545), new Int96(0, 0, 2_268_924)))));

    [Fact]
    public void Bytes_that_are_no_text_stay_different() => Assert.Equal(
        "raw|[0xFF]|[0xFE]|[0x00]|[0x09]|[ab]|?",
        TableText.Read(File(Bytes("raw", LogicalType.None(), [0xFF], [0xFE], [0], [9], [0x61, 0x62], []))));

    [Fact]
    public void A_uuid_has_its_usual_form() => Assert.Equal(
        "id|[00010203-0405-0607-0809-0a0b0c0d0e0f]",
        TableText.Read(File(Fixed("id", LogicalType.Uuid(), [[.. Enumerable.Range(0, 16).Select(index => (byte)index)]]))));

    [Theory]
    [InlineData("record", "records")]
    [InlineData("span", "intervals")]
    public void A_column_of_another_type_matters_only_if_it_is_used(string name, string content)
    {
        var file = File(
            Record("record", Of<int>("y", LogicalType.None(), 1)),
            Fixed("span", LogicalType.Interval(), new byte[12]),
            Of<int>("y", LogicalType.None(), 2));
        Assert.Equal("y|2", TableText.Read(file, columns: ["y"]));
        Frames.AssertRefused(() => TableText.Read(file, columns: ["y", name]), $"'{name}' holds {content}");
    }

    [Fact]
    public void A_page_that_fails_its_checksum_is_refused()
    {
        var file = File(
            builder => builder.EnablePageChecksum().Compression(Compression.Uncompressed).DisableStatistics(),
            Of<double>("y", LogicalType.None(), Math.PI));
        file[file.AsSpan().IndexOf(BitConverter.GetBytes(Math.PI))] ^= 1;
        Frames.AssertRefused(() => TableText.Read(file), "checksum", "damaged");
    }

    [Fact]
    public void An_encrypted_file_is_called_so()
    {
        using var encryption = new FileEncryptionPropertiesBuilder(new byte[16]);
        var file = File(builder => builder.Encryption(encryption.Build()), Of<int>("y", LogicalType.None(), 1));
        Frames.AssertRefused(() => TableText.Read(file), "encrypted");
    }

    private static byte[] Wide(string digits)
    {
        var bytes = new byte[16];
        BinaryPrimitives.WriteInt128BigEndian(bytes, Int128.Parse(digits, CultureInfo.InvariantCulture));
        return bytes;
    }
}
