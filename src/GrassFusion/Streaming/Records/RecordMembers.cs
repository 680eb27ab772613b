using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace GrassFusion.Streaming.Records;

/// <summary>Finds the members of a class that make a record, once for each class.</summary>
internal static class RecordMembers
{
    private const BindingFlags Visible = BindingFlags.Public | BindingFlags.Instance;

    private static readonly ConditionalWeakTable<Type, Member[]> Known = [];

    public static Member[] Of(Type type) => Known.GetValue(type, Find);

    private static Member[] Find(Type type)
    {
        // A collection's count would otherwise pass for its only feature.
        if (type.IsAssignableTo(typeof(IEnumerable)))
        {
            throw new ArgumentException(
                $"{type.Name} is a collection. Use FromDictionary for values by name, or the constructor for a span.");
        }

        // Reflection promises no order, and the features' order should be that of the source.
        var properties = type.GetProperties(Visible)
            .Where(property => property.GetGetMethod() is not null && property.GetIndexParameters().Length == 0)
            .OrderBy(property => property.MetadataToken)
            .Select(property => Describe(property, property.PropertyType, property.GetValue));
        var fields = type.GetFields(Visible).OrderBy(field => field.MetadataToken)
            .Select(field => Describe(field, field.FieldType, field.GetValue));
        Member[] members = [.. properties.Concat(fields).Where(member => member.Role != RecordRole.Ignored)];

        if (members.Where(member => member.Role != RecordRole.Feature).GroupBy(member => member.Role)
            .FirstOrDefault(role => role.Count() > 1) is { } shared)
        {
            throw new ArgumentException(
                $"{string.Join(" and ", shared.Select(member => member.Name))} of {type.Name} have the same role, " +
                $"{shared.Key}. Keep one, and give the rest another with [RecordRole].");
        }

        return members.Any(member => member.Role == RecordRole.Feature)
            ? members
            : throw new ArgumentException($"{type.Name} has no public property or field that is a number.");
    }

    private static Member Describe(MemberInfo member, Type type, Func<object, object?> read)
    {
        var byName = RecordBuilder.RoleOf(member.Name);
        var isUnreadable = byName == RecordRole.Feature
            && !RecordBuilder.IsNumber(Nullable.GetUnderlyingType(type) ?? type);
        var role = member.GetCustomAttribute<RecordRoleAttribute>()?.Role;
        return new(member.Name, role ?? (isUnreadable ? RecordRole.Ignored : byName), read);
    }

    internal sealed record Member(string Name, RecordRole Role, Func<object, object?> Read);
}
