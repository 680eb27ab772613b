using System.Text.Json;
using GrassFusion.Shared.Text;

namespace GrassFusion.Formats.Messages;

/// <summary>The members of a nested object, under dotted names such as <c>motor.heat</c>.</summary>
internal static class NestedFields
{
    /// <summary>An object under a longer name stays shut, since each of its members would repeat that name.</summary>
    public const int LongestName = 256;

    /// <summary>Adds every value within the field that is not itself an object, unless it is ignored.</summary>
    public static void AddLeaves(CarriedField field, MessageOptions options, List<CarriedField> leaves)
    {
        if (field.Json.Span[0] != '{' || field.Name.Length > LongestName || options.Ignores(field.Name))
        {
            return;
        }

        var reader = new Utf8JsonReader(field.Json.Span, JsonPayload.ReaderOptions);
        reader.Read();
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var name = $"{field.Name}.{reader.GetString()}";
            var member = field with { Name = name, Json = JsonPayload.NextValue(ref reader, field.Json) };
            if (reader.TokenType == JsonTokenType.EndObject)
            {
                AddLeaves(member, options, leaves);
            }
            else
            {
                leaves.Add(member);
            }
        }
    }
}
