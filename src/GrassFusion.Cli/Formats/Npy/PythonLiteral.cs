using System.Globalization;
using System.Text;

namespace GrassFusion.Cli.Formats.Npy;

/// <summary>
/// Reads the Python literals of a .npy header: strings, whole numbers, booleans, and lists, tuples and dictionaries,
/// which all become lists.
/// A dictionary's keys and values alternate.
/// </summary>
internal sealed class PythonLiteral(string text)
{
    // The header of a flat structured array is four levels deep.
    private const int Deepest = 8;

    private int _at;

    /// <exception cref="FormatException">The text is no such literal.</exception>
    public static object Parse(string text) => new PythonLiteral(text).Next(0);

    /// <summary>A string literal in ASCII, which every version of the format can hold.</summary>
    public static string Quote(string value) =>
        "'" + string.Concat(value.EnumerateRunes().Select(rune =>
            rune.Value is >= ' ' and <= '~' and not ('\'' or '\\') ? rune.ToString() : $"\\U{rune.Value:x8}")) + "'";

    private object Next(int depth)
    {
        char first = Peek();
        if (first is '(' or '[' or '{' && depth < Deepest)
        {
            var items = new List<object>();
            for (_at++; Peek() is not (')' or ']' or '}');)
            {
                items.Add(Next(depth + 1));
            }

            _at++;
            return items;
        }

        if (first is '\'' or '"')
        {
            return NextString(first);
        }

        int start = _at;
        while (_at < text.Length && char.IsAsciiLetterOrDigit(text[_at]))
        {
            _at++;
        }

        // Python 2 wrote an L after a long.
        string word = text[start.._at];
        return bool.TryParse(word, out bool truth) ? truth
            : long.TryParse(
                word.TrimEnd('L'), NumberStyles.None, CultureInfo.InvariantCulture, out long number) ? number
            : throw new FormatException();
    }

    private string NextString(char quote)
    {
        var value = new StringBuilder();
        for (_at++; Take() is var next && next != quote;)
        {
            char escape = next == '\\' ? Take() : default;
            int digits = escape switch { 'x' => 2, 'u' => 4, 'U' => 8, _ => 0 };
            if (digits == 0)
            {
                value.Append(
                    escape switch { default(char) => next, 'n' => '\n', 't' => '\t', 'r' => '\r', _ => escape });
                continue;
            }

            if (_at + digits > text.Length || !int.TryParse(
                text.AsSpan(_at, digits),
                NumberStyles.AllowHexSpecifier,
                CultureInfo.InvariantCulture,
                out int code) || !Rune.IsValid(code))
            {
                throw new FormatException();
            }

            value.Append(char.ConvertFromUtf32(code));
            _at += digits;
        }

        return value.ToString();
    }

    private char Take() => _at < text.Length ? text[_at++] : throw new FormatException();

    /// <summary>The next character that is neither a blank nor a separator.</summary>
    private char Peek()
    {
        char next;
        do
        {
            next = Take();
        }
        while (next is ',' or ':' || char.IsWhiteSpace(next));
        _at--;
        return next;
    }
}
