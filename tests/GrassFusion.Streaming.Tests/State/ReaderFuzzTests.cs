using GrassFusion.Stages;
using GrassFusion.Streaming.State;
using GrassFusion.Streaming.Tests.Support;

namespace GrassFusion.Streaming.Tests.State;

/// <summary>
/// Seeded damage to stored files. A reader gives a usable value or an InvalidDataException, and allocates in proportion
/// to the file.
/// </summary>
public sealed class ReaderFuzzTests
{
    private const int Trials = 1500;

    /// <summary>
    /// Far above what reading these small files needs, and far below what a trusted count would ask for.
    /// </summary>
    private const long MostAllocatedBytes = 64 << 20;

    private static readonly byte[][] Extremes =
    [
        BitConverter.GetBytes(-1), BitConverter.GetBytes(0), BitConverter.GetBytes(int.MaxValue),
        BitConverter.GetBytes(int.MinValue),
        BitConverter.GetBytes(20_000), BitConverter.GetBytes(100_000_000), BitConverter.GetBytes(long.MaxValue),
        BitConverter.GetBytes(double.NaN), BitConverter.GetBytes(double.NegativeInfinity), BitConverter.GetBytes(1e300),
        BitConverter.GetBytes(0.0),
    ];

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void TheFrameCatchesEveryChange(bool isModel)
    {
        var file = FileOf(isModel);
        for (var seed = 0; seed < Trials; seed++)
        {
            var damaged = Damage(file, 0, new(seed));
            if (!damaged.AsSpan().SequenceEqual(file))
            {
                Assert.Throws<InvalidDataException>(() => Use(isModel, damaged));
            }
        }
    }

    [Theory]
    [InlineData(true, false)]
    [InlineData(false, false)]
    [InlineData(true, true)]
    [InlineData(false, true)]
    public void DamageBehindARepairedChecksumIsRefusedOrHarmless(bool isModel, bool isOrdered)
    {
        var file = !isOrdered ? FileOf(isModel) : isModel ? ModelFile.ToBytes(Fleet.Model) : Fleet.Checkpoint;
        List<string> faults = [];
        var refused = 0;
        for (var seed = 0; seed < Trials; seed++)
        {
            var damaged = Frames.Repaired(
                [.. Damage(file[..^Envelope.ChecksumBytes], Envelope.HeaderBytes, new(seed)),
                    .. new byte[Envelope.ChecksumBytes]]);
            var before = GC.GetAllocatedBytesForCurrentThread();
            var error = Record.Exception(() => Use(isModel, damaged));
            var allocated = GC.GetAllocatedBytesForCurrentThread() - before;
            refused += error is InvalidDataException ? 1 : 0;
            if (error is not (null or InvalidDataException) || allocated > MostAllocatedBytes)
            {
                faults.Add($"Seed {seed}, {allocated} bytes allocated: {error}");
            }
        }

        Assert.True(faults.Count == 0, $"{faults.Count} faults. {string.Join('\n', faults.Take(3))}");
        Assert.InRange(refused, 1, Trials - 1);
    }

    private static byte[] FileOf(bool isModel) =>
        isModel ? ModelFile.ToBytes(Small.Model) : Small.Checkpoint.ToBytes().ToArray();

    private static void Use(bool isModel, byte[] file)
    {
        if (isModel)
        {
            var model = ModelFile.FromBytes(file);
            new ModelAssigner(model).Assign(new(new double[model.Features.Count]));
            return;
        }

        var checkpoint = Checkpoint.FromBytes(file);
        using var run = new EngineRun(
            Small.Options(), setup => setup with { Solve = (_, _) => throw new ArithmeticException() }, checkpoint);
        var batch = new RecordBatch(checkpoint.Features.Count, uncertainty: false);
        batch.Add(new double[batch.Features], Fleet.Records[0].Stamp);
        run.Engine.Process(batch);
    }

    private static byte[] Damage(byte[] file, int from, Random random)
    {
        // Counts and lengths cluster near the ends, so half the damage is aimed there.
        const int Edge = 400;
        var at = random.Next(4) switch
        {
            0 => random.Next(from, Math.Min(file.Length, from + Edge)),
            1 => random.Next(Math.Max(from, file.Length - Edge), file.Length),
            _ => random.Next(from, file.Length),
        };
        var extreme = Extremes[random.Next(Extremes.Length)];
        return random.Next(6) switch
        {
            0 => file[..at],
            1 => [.. file[..at], .. extreme, .. file[at..]],
            2 => [.. file[..at], (byte)(file[at] ^ (1 << random.Next(8))), .. file[(at + 1)..]],
            _ => [.. file[..at], .. extreme, .. file[Math.Min(file.Length, at + extreme.Length)..]],
        };
    }
}
