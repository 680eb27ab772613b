using GrassFusion.Cli.Formats.Tables;
using Parquet.Meta;

namespace GrassFusion.Cli.Formats.Parquet;

/// <summary>A stored column: a leaf of the schema's tree.</summary>
/// <param name="Name">Its path with dots, without the levels that only make up a list.</param>
/// <param name="Element">Its type.</param>
/// <param name="Definition">The definition level of a value that is not null.</param>
/// <param name="Repetition">The lists that it lies in.</param>
/// <param name="ItemDefinition">The definition level from which the innermost list has an item.</param>
/// <param name="IsInItem">Whether it is only a part of a list's item, as a map's key is.</param>
internal sealed record ParquetLeaf(
    string Name, SchemaElement Element, int Definition, int Repetition, int ItemDefinition, bool IsInItem)
{
    // A path is copied for each leaf below it.
    private const int LongestParentName = 1024;

    /// <summary>In the order of each row group's columns.</summary>
    /// <exception cref="InvalidDataException">The elements are no tree.</exception>
    public static List<ParquetLeaf> Of(List<SchemaElement> schema)
    {
        var (leaves, rest) = (new List<ParquetLeaf>(), new Queue<SchemaElement>(schema));
        AddChildren(new ParquetLeaf("", Next(rest), 0, 0, 0, IsInItem: false), isInList: false, depth: 0);
        return leaves;

        void AddChildren(ParquetLeaf parent, bool isInList, int depth)
        {
            if (depth > TableLimits.DeepestJson || parent.Name.Length > LongestParentName)
            {
                throw new InvalidDataException("its columns are nested too deeply");
            }

            // A list is a group with one repeated child, which mostly is a group with the item as its only child.
            bool isList = parent.Element is { LogicalType.LIST: not null } or { ConvertedType: ConvertedType.LIST };
            bool isWrapper = isList || (isInList && parent.Element.NumChildren == 1);
            for (int child = 0; child < parent.Element.NumChildren; child++)
            {
                ParquetLeaf node = parent.Child(Next(rest), isWrapper);
                if (node.Element is { NumChildren: > 0 } or { Type: null })
                {
                    AddChildren(node, isList, depth + 1);
                }
                else
                {
                    leaves.Add(node);
                }
            }
        }
    }

    private static SchemaElement Next(Queue<SchemaElement> rest) =>
        rest.TryDequeue(out SchemaElement? next) ? next : throw new InvalidDataException("its schema ends early");

    private ParquetLeaf Child(SchemaElement element, bool isWrapper)
    {
        bool repeats = element.RepetitionType == FieldRepetitionType.REPEATED;
        int definition = Definition + (repeats || element.RepetitionType == FieldRepetitionType.OPTIONAL ? 1 : 0);
        return new(
            isWrapper ? Name : Name.Length == 0 ? element.Name : $"{Name}.{element.Name}",
            element,
            definition,
            Repetition + (repeats ? 1 : 0),
            repeats ? definition : ItemDefinition,
            IsInItem || (Repetition > 0 && !isWrapper));
    }
}
