using GrassFusion.Streaming.State;

namespace GrassFusion.Streaming.Tests.Support;

/// <summary>
/// A small ordered stream that uses every part of the stored format: units, regimes and all kinds of feature.
/// </summary>
internal static class Fleet
{
    public const int Learnt = 640;

    private const int Units = 2;

    private static readonly Lazy<(SubspaceModel Model, byte[] Checkpoint)> State = new(() =>
    {
        using var state = new TempFolder();
        var model = Series.Stream(Records[..Learnt], options => options.StateFolder = state.Path).Model;
        return (model, File.ReadAllBytes(state[StateFolder.CheckpointName]));
    });

    public static StreamRecord[] Records { get; } = Draw();

    public static SubspaceModel Model => State.Value.Model;

    public static byte[] Checkpoint => State.Value.Checkpoint;

    private static StreamRecord[] Draw()
    {
        var plant = new Plant(seed: 7, features: 5);
        var rows = Series.Interleave([.. Enumerable.Range(0, Units).Select(_ =>
        {
            var (total, wind) = (0.0, plant.Wander(330, 0.9));
            return plant.Run(330, regimeOf: row => row / 55 % 2)
                .Select((r, row) =>
                    (double[])[total += r[0] - 14, (720 + (40 * wind[row])) % 360, row % 13 == 5 ? -7999 : r[0],
                        .. r[1..]]).ToArray();
        })]);
        return Series.Records(plant.WithGaps(rows, share: 0.1), Units);
    }
}
