"""What each command answers, and examples of it. The tests run every example."""

HELP = {
    "solve": """
        Find the best randomised algorithm, its competitive ratio, and its shadow prices.
        solve 10 --tail 2:0.1 --exact
        solve 100 --tail 2:0.2 --cvar 0.95:4 -o policy.csv""",
    "verify": """
        Confirm the answer: solve in every way, compare, and prove it exactly.
        verify 20 --tail 2:0.1 --certificate proof.json""",
    "check": """
        Find what a certificate proves, and which problem it is about.
        check proof.json""",
    "report": """
        Show which constraints are tight at the optimum, and whether the paper's theorems hold.
        report 17 --tail 2:0.1 --html explore.html""",
    "explain": """
        Write out why the policy is optimal, as a proof by duality in exact fractions.
        explain
        explain 5 --tail 2:1/8 -o proof.tex""",
    "export": """
        Write the LP, or its proof, in a format that other tools can check.
        export 10 --tail 2:0.1 -o program.mps
        export 10 --tail 2:0.1 --dual -o adversary.lp
        export 10 --tail 2:0.1 -o proof.lean""",
    "frontier": """
        Trace the competitive ratio as one tail constraint's δ moves, or map it for two.
        frontier 4 --gamma 2 --exact
        frontier 12 --gamma 2,3 --certificate map.json
        frontier 1000 --gamma 2 --ratio 1.7""",
    "tails": """
        Find which tail constraints matter, which are redundant, and which conflict.
        tails 100 --tail 2:0.2 --tail 2.5:0.1 --tail 4:0.3""",
    "evaluate": """
        Measure how good, and how risky, a policy or an algorithm of your own is.
        evaluate policy.csv --n 100 --tail 2:0.3
        evaluate marking --file paging.toml --horizon 6""",
    "plot": """
        Draw the optimum, or how it moves with a tail constraint.
        plot 100 --tail 2:0.2 -o solution.png
        plot 100 --tail-curve 2:0.3,3:0.1,5:0 --kind risk -o risk.png""",
    "sweep": """
        Solve many problems, from a table or over a grid of values.
        sweep --n 10,100 --gamma 2 --delta 0:0.3:0.1 -o results.csv
        sweep --n 100 --tail 2:0.2 --vary gamma1=2:3:0.1 --vary delta1=0:0.4:0.05 --plot map.png""",
    "limit": """
        Prove the competitive ratio for every n, and find the optimum in continuous time.
        limit --tail 2:0.31 --certificate every-n.json""",
    "paper": """
        Try each of the paper's claims on examples, and redraw its figures.
        paper --claim lemma-6""",
    "game": """
        Find the best policy for a problem of one decision.
        game two-slope 4 --rate 1/2 --horizon 20""",
    "game table": """
        Find the best mix of choices, given a table of their costs in each scenario.
        game table costs.csv --tail 2.5:0.5""",
    "game two-slope": """
        Find when to buy, if buying only lowers the daily cost. For real prices, see plan.
        game two-slope 4 --rate 1/2 --horizon 20 --tail 1.5:0.1""",
    "game forecast": """
        Find how far a forecast of the season can be trusted, under a cap on the expected ratio.
        game forecast 20 --predict 60 --max-ratio 1.8""",
    "online": """
        Find the best online algorithm for a problem of many decisions.
        online tcp --ack 4 --horizon 4""",
    "online table": """
        Find the best algorithm for a state machine of your own, given as a table of moves.
        online table lamp.csv --horizon 4""",
    "online tcp": """
        Find when best to acknowledge packets, if each step of waiting has a cost.
        online tcp --ack 4 --horizon 4 --tail 3/2:1/4""",
    "online paging": """
        Find which pages best to evict from a cache, if each miss costs 1.
        online paging --cache 2 --pages 3 --horizon 4""",
    "online matching": """
        Find how best to match vertices that arrive one by one.
        online matching --size 2""",
    "online servers": """
        Find which of two servers best to move, on three points.
        online servers 3,4,5 --horizon any --additive""",
    "online slopes": """
        Find when best to move to a dearer plan with a lower rent.
        online slopes --buy 0,8,30 --rent 4,2,0 --horizon any""",
    "online shops": """
        Find which shop to choose, and when to buy there.
        online shops --buy 30,20 --rent 2,3 --horizon any --deterministic""",
    "online bahncard": """
        Find when best to buy a card that makes trips cheaper for a while.
        online bahncard --card 2 --days 4 --full 2 --reduced 1 --horizon any""",
    "online list": """
        Find how best to reorder a list, if reaching an item costs its place.
        online list --items 2 --horizon any --additive""",
    "online search": """
        Find when best to sell one thing, as prices come one by one.
        online search 1,2,4 --horizon 3""",
    "online prophet": """
        Find which of several random values to take, as they come one by one.
        online prophet --draws draws.csv""",
    "plan": """
        Decide when to stop renting and buy, at your own prices.
        plan --rent 0.10 --buy 200 --then 0.03 --unit hour --tail 1.7:0.1
        plan --rent 0.2 --buy 5 --unit hour --history jobs.txt --max-ratio 1.8""",
    "exercise": """
        Write a problem sheet on LP duality, for a small instance.
        exercise --seed 1 --solutions
        exercise --kind lp --seed 1-60 -o homework
        exercise 4 --tail 2:1/10 --title Homework -o sheet.tex""",
}


def help_for(command: str) -> dict[str, str]:
    sentence, *examples = map(str.strip, HELP[command].strip().splitlines())
    lines = [f"  skirental {example}" for example in examples]
    return {"description": sentence, "epilog": "\n".join(["examples:", *lines])}
