using System.Text;
using GrassFusion.Completion;
using GrassFusion.Kernels;
using GrassFusion.Solving;

namespace GrassFusion.Models;

/// <summary>A model as bytes, without header or checksum. State/FORMAT.md gives the layout.</summary>
internal static class ModelCodec
{
    /// <summary>The version of the stored formats that is written.</summary>
    public const int Format = 2;

    /// <summary>No fitted parameter comes near this, and products of such numbers stay finite.</summary>
    private const double Largest = 1e60;

    /// <summary>Ids stop well short of overflow.</summary>
    public const int MostIds = int.MaxValue / 2;

    public static void Write(BinaryWriter writer, SubspaceModel model)
    {
        writer.Write(model.Version);
        WriteFeatures(writer, model.Features);
        WriteScaling(writer, model.Scaling);
        writer.Write(model.Tail.Freedom);
        writer.Write(model.OutlierThreshold);
        writer.Write(model.NextPieceId);
        writer.Write(model.Pieces.Count);
        foreach (Piece piece in model.Pieces)
        {
            writer.Write(piece.Id);
            WriteSubspace(writer, piece.Subspace);
        }

        ClusterCodec.Write(writer, model);
        writer.Write(model.Time is not null);
        if (model.Time is not null)
        {
            TimeCodec.Write(writer, model.Time);
            ClusterCodec.Write(writer, model.Time.Regimes);
        }
    }

    /// <exception cref="InvalidDataException">A field is out of range.</exception>
    /// <exception cref="EndOfStreamException">The bytes end early.</exception>
    public static SubspaceModel Read(BinaryReader reader, int format = Format)
    {
        long version = reader.ReadCounter("the model's version");
        string[] features = ReadFeatures(reader);
        FeatureScaling scaling = ReadScaling(reader, features.Length, format);
        var tail = new Tail(
            reader.ReadDouble(Tail.Heaviest, Tail.Lightest, "the weight of the tails"), features.Length);
        double threshold = reader.ReadDouble(0, Largest, "the outlier threshold");
        int nextId = reader.ReadCount(MostIds, "the next piece id");
        var pieces = new Piece[reader.ReadCount(SolverOptions.MostClusters, "the number of pieces")];
        for (int k = 0; k < pieces.Length; k++)
        {
            int id = reader.ReadCount(nextId - 1, "a piece id");
            BinaryFields.Require(k == 0 || id > pieces[k - 1].Id, "a piece id");
            pieces[k] = new Piece(id, ReadSubspace(reader, features.Length), scaling);
        }

        // In format 1 each piece was a cluster, and no model knew time.
        var model = new SubspaceModel(
            version, features, scaling, pieces, tail, threshold, nextId)
        { IsFormatOne = format == 1 };
        model = format >= 2 ? ClusterCodec.Read(reader, model) : model;
        return format >= 2 && reader.ReadBoolean()
            ? model.With(
                TimeCodec.Read(reader, features.Length) with { Regimes = ClusterCodec.ReadRegimes(reader, model) })
            : model;
    }

    public static void WriteFeatures(BinaryWriter writer, IReadOnlyList<string> features)
    {
        writer.Write(features.Count);
        foreach (string feature in features)
        {
            writer.WriteBlock(Encoding.UTF8.GetBytes(feature));
        }
    }

    public static string[] ReadFeatures(BinaryReader reader)
    {
        string[] features = new string[reader.ReadCount(SolverOptions.MostFeatures, "the number of features")];
        for (int j = 0; j < features.Length; j++)
        {
            features[j] = Encoding.UTF8.GetString(reader.ReadBlock("the length of a feature's name"));
        }

        BinaryFields.Require(features.Distinct().Count() == features.Length, "a feature's name");
        return features;
    }

    public static void WriteSubspace(BinaryWriter writer, Subspace subspace)
    {
        writer.Write(subspace.Rank);
        writer.Write(subspace.Share);
        writer.Write(subspace.Cost);
        writer.Write(subspace.EvenNoise);
        writer.WriteDoubles(subspace.Precisions);
        writer.WriteDoubles(subspace.Noise.AsSpan(0, subspace.FeatureCount));
        for (int a = 0; a <= subspace.Rank; a++)
        {
            writer.WriteDoubles(subspace.Loading(a));
            for (int b = 0; b <= a; b++)
            {
                writer.WriteDoubles(subspace.Covariance(a, b));
            }
        }
    }

    public static Subspace ReadSubspace(BinaryReader reader, int features)
    {
        int rank = reader.ReadCount(Math.Min(SolverOptions.HighestRank, features), "a rank");
        reader.Expect((long)sizeof(double) * features * Packed.Size(rank + 1));
        var subspace = new Subspace(features, rank)
        {
            Share = reader.ReadDouble(double.Epsilon, 1, "a piece's share"),
            Cost = reader.ReadDouble(-Largest, Largest, "a piece's cost"),
            EvenNoise = reader.ReadBoolean(),
        };
        reader.ReadDoubles(subspace.Precisions, 1 / Largest, Largest, "a precision");
        reader.ReadDoubles(subspace.Noise.AsSpan(0, features), 1 / Largest, Largest, "a noise variance");
        for (int a = 0; a <= rank; a++)
        {
            reader.ReadDoubles(subspace.Loading(a), -Largest, Largest, "a loading");
            for (int b = 0; b <= a; b++)
            {
                reader.ReadDoubles(subspace.Covariance(a, b), -Largest, Largest, "a covariance");
            }
        }

        return subspace;
    }

    private static void WriteScaling(BinaryWriter writer, FeatureScaling scaling)
    {
        writer.WriteDoubles(scaling.Centres);
        writer.WriteDoubles(scaling.Scales);
        writer.WriteDoubles(scaling.Floors);
        writer.WriteDoubles(scaling.Ceilings);
        FormCodec.Write(writer, scaling.Forms);
    }

    private static FeatureScaling ReadScaling(BinaryReader reader, int features, int format)
    {
        double[] centres = new double[features], scales = new double[features], floors = new double[features],
            ceilings = new double[features];
        reader.ReadDoubles(centres);
        reader.ReadDoubles(scales, 0, double.MaxValue, "a feature's scale");
        reader.ReadDoubles(floors, double.NegativeInfinity, double.MaxValue, "a feature's floor");
        reader.ReadDoubles(ceilings, double.MinValue, double.PositiveInfinity, "a feature's ceiling");
        for (int j = 0; j < features; j++)
        {
            BinaryFields.Require(
                double.IsFinite(centres[j]) || (double.IsNaN(centres[j]) && scales[j] == 0), "a feature's centre");
        }

        return new FeatureScaling(
            centres, scales, floors, ceilings, format >= 2 ? FormCodec.Read(reader, features) : null);
    }
}
