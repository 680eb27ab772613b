using System.CommandLine;
using System.CommandLine.Parsing;
using GrassFusion.Cli.Terminal;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Commands;

/// <summary>Puts what is wrong with a command line into one sentence, with the name that was probably meant.</summary>
internal static class UsageCheck
{
    /// <exception cref="UsageException">The command line is wrong.</exception>
    public static void Check(ParseResult parse)
    {
        if ((FindUnknownFlag(parse) ?? (parse.Errors.Count > 0 ? Describe(parse) : null)) is { } problem)
        {
            string command = parse.CommandResult.Command is RootCommand ? "" : parse.CommandResult.Command.Name + " ";
            throw new UsageException($"{problem}; see grassfusion {command}--help");
        }
    }

    /// <summary>The parser takes an unknown flag for the input, and then blames the word after it.</summary>
    private static string? FindUnknownFlag(ParseResult parse)
    {
        foreach (Token token in parse.Tokens)
        {
            if (token.Type == TokenType.DoubleDash)
            {
                break;
            }

            // Dashes alone or before a digit are a value, such as a spelling of a gap.
            if (token is { Type: TokenType.Argument, Value: ['-', '-', not ('-' or (>= '0' and <= '9')), ..] })
            {
                return $"unknown flag {UserText.Quote(token.Value)}"
                    + Suggest(token.Value, parse.CommandResult.Command.Options);
            }
        }

        return null;
    }

    private static string Describe(ParseResult parse)
    {
        Command command = parse.CommandResult.Command;
        return parse switch
        {
            { UnmatchedTokens: [var word, ..] } when command is RootCommand =>
                $"unknown command {UserText.Quote(word)}{Suggest(word, command.Subcommands)}",
            { UnmatchedTokens: [var word, ..] } => $"{command.Name} does not expect {UserText.Quote(word)}",
            { Errors: [{ SymbolResult: ArgumentResult { Parent: CommandResult } missing }, ..] } =>
                $"{command.Name} needs its {missing.Argument.Name}",
            _ => parse.Errors[0].Message.TrimEnd('.'),
        };
    }

    /// <summary>The name that shares the longest start and end with a mistyped one, if that is most of it.</summary>
    private static string Suggest(string typed, IEnumerable<Symbol> known)
    {
        string word = typed.Split('=')[0].TrimStart('-');
        int Shared(string name) =>
            name.AsSpan().CommonPrefixLength(word) + name.Reverse().Zip(word.Reverse()).TakeWhile(pair =>
                pair.First == pair.Second).Count();
        string? nearest = known.Select(symbol => symbol.Name).MaxBy(name => Shared(name.TrimStart('-')));
        return nearest is not null && 2 * Shared(nearest.TrimStart('-')) > word.Length
            ? $" (did you mean {nearest}?)"
            : "";
    }
}
