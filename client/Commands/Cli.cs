using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using Portfolio.Client.Connections;
using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Files;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Commands;

/// <summary>The portfolio command: parses arguments, runs one subcommand, and turns failures into messages and exit codes.</summary>
internal static class Cli
{
    public static async Task<int> Run(string[] args, Streams streams, CancellationToken stop)
    {
        var form = Flags.Text("--messages", "text|json", "Of progress, warnings and errors. json is an object on each line, for programs.");
        form.AcceptOnlyFromAmong("text", "json").Recursive = true;
        var root = new RootCommand("Backtests a benchmark-relative Markowitz strategy over sweeps of its settings.")
        {
            new RunCommand(streams), new RebalanceCommand(streams), new PrepareCommand(streams), new GenerateCommand(streams), new CheckCommand(streams), new SiloCommand(),
            new SettingsCommand(streams), form,
        };
        Command[] onStoredStudies =
        [
            new ListCommand(streams), new StatusCommand(streams), .. StoredStudyCommands.All(streams), new ResumeCommand(streams),
            new CompareCommand(streams), new VerdictCommand(streams), new DeleteCommand(streams), new DashboardCommand(streams),
        ];
        Array.ForEach(onStoredStudies, root.Add);
        // A leading @ would otherwise name a file of arguments.
        var parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.GetResult(form)?.Tokens is [{ Value: "json" }])
        {
            streams.SwitchToJson();
        }

        if (parsed.Errors.Count > 0 && parsed.Action is ParseErrorAction)
        {
            streams.Error(UsageError(parsed));
            return ExitCode.BadInput;
        }

        try
        {
            var exitCode = await parsed.InvokeAsync(
                new InvocationConfiguration { Output = streams.Out, Error = streams.Messages, EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }, stop);
            return args.Length == 0 ? ExitCode.BadInput : exitCode;
        }
        catch (DetachedException detached)
        {
            streams.Status(detached.Message);
            return ExitCode.Interrupted;
        }
        catch (Exception) when (stop.IsCancellationRequested)
        {
            streams.Status("Stopped. Finished work is kept: run the same command again to go on.");
            return ExitCode.Interrupted;
        }
        catch (Exception failure) when (IsOutOfMemory(failure))
        {
            streams.Error("There is not enough memory. Allow this process more, or give it fewer assets or dates. Nothing was lost.");
            return ExitCode.Failed;
        }
        catch (Exception failure) when (FileErrors.IsPastSizeLimit(failure))
        {
            streams.Error($"{FileErrors.PastSizeLimit}. Finished work is intact: raise the limit, then run the same command again.");
            return ExitCode.Failed;
        }
        catch (Exception failure) when (ExitCodeFor(failure) is { } exitCode)
        {
            streams.Error(failure switch
            {
                StorageException => $"{failure.Message.TrimEnd('.')}. Finished work is intact: mend that, then run the same command again.",
                IOException =>
                    $"{failure.Message.TrimEnd('.')}. Finished work is intact: make room or allow writes, then run the same command again.",
                DamageException => $"{failure.Message} {StudyAccount.DamageAdvice}",
                _ => failure.Message,
            });
            return exitCode;
        }
    }

    // Work on other threads wraps it.
    private static bool IsOutOfMemory(Exception failure) => failure is OutOfMemoryException
        || (failure is AggregateException all ? all.InnerExceptions.Any(IsOutOfMemory)
        : failure.InnerException is { } cause && IsOutOfMemory(cause));

    // Anything else is a fault of ours, and keeps its stack trace.
    private static int? ExitCodeFor(Exception failure) => failure switch
    {
        InputException => ExitCode.BadInput,
        RunFailedException or RefusedException or StorageException or UnreachableException or IOException or UnauthorizedAccessException =>
            ExitCode.Failed,
        BacktestEndedException or DamageException => ExitCode.Failed,
        _ => null,
    };

    private static string UsageError(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var help = $"See 'portfolio {(command is RootCommand ? "" : command.Name + " ")}--help'.";
        var stray = parsed.Tokens.Where(token => token.Type == TokenType.Argument).Select(token => token.Value)
            .FirstOrDefault(value => command is RootCommand || value.StartsWith("--", StringComparison.Ordinal));
        return stray is null ? $"{parsed.Errors[0].Message} {help}"
            : $"There is no {(command is RootCommand ? "command" : "option")} {Text.Quote(stray.Split('=')[0])}. "
                + Text.Suggest(stray.Split('=')[0], [.. command is RootCommand ? command.Subcommands.Select(each => each.Name) : command.Options.Select(each => each.Name)]);
    }
}
