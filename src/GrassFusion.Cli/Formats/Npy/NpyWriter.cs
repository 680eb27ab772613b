using System.Text;
using GrassFusion.Cli.Formats.Results;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Npy;

/// <summary>
/// Writes a structured array: the result fields, <c>values</c> and <c>sd</c> as rows of doubles, and text. The header
/// needs the count of rows and the width of each text, so rows wait in a temporary file.
/// </summary>
internal sealed class NpyWriter : ResultWriter
{
    // Both have eight bytes.
    private const string WholeType = "<i8", RealType = "<f8";

    private readonly BinaryWriter _waiting = new(ScratchFile.Create());
    private readonly List<NumberField> _numbers = [];
    private readonly List<TextField> _texts = [];
    private long _rows;

    public NpyWriter(Stream output, ResultLayout layout)
        : base(output, layout)
    {
        IsStreamed = false;
        Array.ForEach(layout.Fields, AddResultField);
        _numbers.Add(new(
            ResultFields.Values,
            RealType,
            (batch, row) => WriteFeatures(batch.Records.FilledRecord(row)),
            layout.Features.Length));
        if (layout.DeviationNames.Length > 0)
        {
            _numbers.Add(new(
                ResultFields.Deviations,
                RealType,
                (batch, row) => WriteFeatures(batch.Records.DeviationsOf(row)),
                layout.Features.Length));
        }

        if (layout.ExpectedNames.Length > 0)
        {
            _numbers.Add(new(
                ResultFields.Expected,
                RealType,
                (batch, row) => WriteFeatures(batch.Records.ExplainedOf(row)),
                layout.Features.Length));
        }

        _texts.AddRange(
            layout.Carried.Select(column =>
                new TextField(column.Name, (batch, row) => batch.Table.String(batch.Table.Cells(row)[column.Source]))));
    }

    public override void Write(TableBatch batch)
    {
        for (int row = 0; row < batch.Count; row++, _rows++)
        {
            foreach (NumberField field in _numbers)
            {
                field.Write(batch, row);
            }

            foreach (TextField field in _texts)
            {
                string text = field.TextOf(batch, row);
                field.Width = Math.Max(field.Width, text.Length);
                _waiting.Write(text);
            }
        }
    }

    public override void Finish()
    {
        var buffered = new BufferedStream(Output, ScratchFile.BufferBytes);
        NpyHeader.Write(
            buffered,
            [.. _numbers.Select(field => field.Description), .. _texts.Select(field => field.Description)],
            _rows);

        var reader = new BinaryReader(_waiting.BaseStream);
        reader.BaseStream.Position = 0;
        int numberBytes = sizeof(double) * _numbers.Sum(field => field.Count ?? 1);
        byte[] bytes = new byte[numberBytes + _texts.Sum(field => field.Bytes)];
        for (long row = 0; row < _rows; row++)
        {
            Array.Clear(bytes);
            reader.BaseStream.ReadExactly(bytes, 0, numberBytes);
            int at = numberBytes;
            foreach (TextField field in _texts)
            {
                Encoding.UTF32.GetBytes(reader.ReadString(), bytes.AsSpan(at));
                at += field.Bytes;
            }

            buffered.Write(bytes);
        }

        buffered.Flush();
    }

    public override void Dispose()
    {
        _waiting.Dispose();
        base.Dispose();
    }

    private void AddResultField(string name)
    {
        if (name == ResultFields.Status)
        {
            _texts.Add(
                new(name, (batch, row) =>
                    Encoding.UTF8.GetString(ResultFields.StatusName(batch.Records.Placements[row].Status))));
        }
        else if (name == ResultFields.Suspects)
        {
            _texts.Add(new(name, Layout.SuspectsOf));
        }
        else if (name == ResultFields.Id && Layout.Table.Id is not null)
        {
            _texts.Add(new(name, (batch, row) => batch.Id(row)));
        }
        else
        {
            _numbers.Add(name switch
            {
                ResultFields.Id =>
                    new(name, WholeType, (batch, row) => _waiting.Write(batch.Records.FirstNumber + row)),
                ResultFields.Cluster =>
                    new(name, WholeType, (batch, row) => _waiting.Write((long)batch.Records.Placements[row].Cluster)),
                ResultFields.Confidence =>
                    new(name, RealType, (batch, row) => _waiting.Write(batch.Records.Placements[row].Confidence)),
                ResultFields.OutlierScore =>
                    new(name, RealType, (batch, row) => _waiting.Write(batch.Records.Placements[row].OutlierScore)),
                ResultFields.ModelVersion =>
                    new(name, WholeType, (batch, row) => _waiting.Write(batch.Records.ModelVersions[row])),
                _ => new(name, WholeType, (_, _) => _waiting.Write((long)ResultFields.SecondResult)),
            });
        }
    }

    private void WriteFeatures(ReadOnlySpan<double> values)
    {
        foreach (Column column in Layout.Features)
        {
            _waiting.Write(values[column.Feature]);
        }
    }

    /// <summary>One number, or a row of <paramref name="Count"/>.</summary>
    private sealed record NumberField(string Name, string Type, Action<TableBatch, int> Write, int? Count = null)
    {
        public string Description => Count is null ? $"('{Name}', '{Type}')" : $"('{Name}', '{Type}', ({Count},))";
    }

    private sealed record TextField(string Name, Func<TableBatch, int, string> TextOf)
    {
        /// <summary>The longest text so far. NumPy has no strings of width zero.</summary>
        public int Width { get; set; } = 1;

        public int Bytes => NpyType.BytesInCharacter * Width;

        public string Description => $"({PythonLiteral.Quote(Name)}, '<U{Width}')";
    }
}
