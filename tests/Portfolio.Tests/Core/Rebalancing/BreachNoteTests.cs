using Portfolio.Core.Rebalancing;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Tests.Core.Rebalancing;

public sealed class BreachNoteTests
{
    [Fact]
    public void WhatIsWrittenIsReadBackWhateverTheLimitsAreCalled()
    {
        (string Limit, double From, double To)[] moves =
        [
            ("max_turnover", 0.02, 0.05), ("min_active.sector.Oil, Gas and Coal (by sea).", -0.1, -0.10002), ("max_names", 70, 72),
        ];
        for (var count = 0; count <= moves.Length; count++)
        {
            var written = moves[..count].Select(move =>
                new LimitMove(Limit.Cap(TermSetting.Number(move.Limit, NumberRange.Share), _ => 0), move.From, move.To));
            var note = $"It is proven.{BreachNote.Of(written)} There is no return for 'a by 1 (2 against 3).' on that date.";
            Assert.Equal(
                moves[..count].Select(move =>
                    new NotedBreach(move.Limit, Math.Round(Math.Abs(move.To - move.From), 9))), BreachNote.In(note));
        }
    }

    [Fact]
    public void ALimitFromAColumnIsRead() => Assert.Equal(
        [new NotedBreach("max_weight", 0.25), new NotedBreach("no_buy", 0.01)],
        BreachNote.In("x. This portfolio breaks max_weight by 0.25 (against the column 'cap (new)') and no_buy by 0.01 (against the column 'b')."));
}
