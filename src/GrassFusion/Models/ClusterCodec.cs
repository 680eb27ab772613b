using GrassFusion.Solving;
using GrassFusion.Temporal;

namespace GrassFusion.Models;

/// <summary>
/// The clusters that a model's pieces make up, and how they last, as bytes. State/FORMAT.md gives the layout.
/// </summary>
internal static class ClusterCodec
{
    private const double Largest = 1e30;

    public static void Write(BinaryWriter writer, SubspaceModel model)
    {
        List<Piece> pieces = [.. model.Pieces];
        writer.Write(model.NextClusterId);
        writer.Write(model.Clusters.Count);
        foreach (Cluster cluster in model.Clusters)
        {
            writer.Write(cluster.Id);
            writer.Write(cluster.Share);
            writer.Write(cluster.Pieces.Count);
            foreach (Piece piece in cluster.Pieces)
            {
                writer.Write(pieces.IndexOf(piece));
            }
        }

        Array.ForEach(model.Owners, writer.Write);
    }

    public static SubspaceModel Read(BinaryReader reader, SubspaceModel model)
    {
        const string What = "a cluster's piece";
        int nextId = reader.ReadCount(ModelCodec.MostIds, "the next cluster id"), pieces = model.Pieces.Count;
        var clusters = new Cluster[reader.ReadCount(SolverOptions.MostClusters, "the number of clusters")];
        for (int k = 0; k < clusters.Length; k++)
        {
            var (id, share) =
                (reader.ReadCount(nextId - 1, "a cluster id"), reader.ReadDouble(0, 1, "a cluster's share"));
            var members = new Piece[reader.ReadCount(pieces, What)];
            BinaryFields.Require(members.Length > 0 && (k == 0 || id > clusters[k - 1].Id), "a cluster id");
            for (int i = 0; i < members.Length; i++)
            {
                members[i] = model.Pieces[reader.ReadCount(pieces - 1, What)];
            }

            clusters[k] = new Cluster(id, share, members);
        }

        int[] owners = new int[pieces];
        for (int piece = 0; piece < pieces; piece++)
        {
            owners[piece] = reader.ReadCount(clusters.Length - 1, "a piece's cluster");
        }

        return model.With(clusters, owners, nextId);
    }

    public static void Write(BinaryWriter writer, RegimeModel regimes)
    {
        writer.WriteDoubles([regimes.SwitchCost, regimes.LeastDoubt]);
        writer.Write(regimes.Motion is not null);
        if (regimes.Motion is not var (embedding, laws))
        {
            return;
        }

        writer.Write(embedding.Version);
        writer.Write(embedding.Window);
        writer.Write(embedding.Components.Rows);
        writer.WriteDoubles(embedding.Components.Data);
        foreach (var (mean, whitening, logVolume) in laws)
        {
            writer.WriteDoubles(mean);
            writer.WriteDoubles(whitening.Data);
            writer.Write(logVolume);
        }
    }

    public static RegimeModel ReadRegimes(BinaryReader reader, SubspaceModel model)
    {
        const string What = "a part of the regimes' motion";
        var regimes = new RegimeModel(
            reader.ReadDouble(0, Largest, "the cost of a switch"),
            reader.ReadDouble(RegimeModel.SmallestDoubt, 1, "the least doubt"), null);
        if (!reader.ReadBoolean())
        {
            return regimes;
        }

        var (version, window) = (reader.ReadCounter(What), reader.ReadCount(short.MaxValue, What));
        BinaryFields.Require(window > 0, What);
        int components = reader.ReadCount(Embedding.MostComponents, What);
        var embedding = new Embedding(
            version, window, reader.ReadMatrix(components, model.Features.Count, -1e9, 1e9, What));
        MotionLaw[] laws = [.. model.Clusters.Select(_ => new MotionLaw(
            reader.ReadMatrix(1, embedding.Size, -Largest, Largest, What).Data,
            reader.ReadMatrix(embedding.Size, embedding.Size, -Largest, Largest, What),
            reader.ReadDouble(-1e9, 1e9, What)))];
        return regimes with { Motion = new(embedding, laws) };
    }
}
