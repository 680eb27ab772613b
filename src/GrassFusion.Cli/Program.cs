using System.CommandLine;
using GrassFusion.Cli.Commands;
using GrassFusion.Cli.Pipeline;
using GrassFusion.Cli.Publish;
using GrassFusion.Cli.Serve;

const string Description = "Finds the subspaces in a table or stream with gaps, "
    + "and gives each record its cluster, its missing values and a confidence.";

if (args is ["replay" or "fit" or "assign", ..])
{
    Rehearsal.Start();
}

(string, Func<Command>)[] commands =
[
    ("replay", ReplayCommand.Create),
    ("fit", FitCommand.Create),
    ("assign", AssignCommand.Create),
    ("serve", ServeCommand.Create),
    ("generate", GenerateCommand.Create),
    ("publish", PublishCommand.Create),
    ("inspect", InspectCommand.Create),
];
return CommandRunner.Run(Description, commands, args);
