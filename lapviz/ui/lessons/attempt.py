"""How far a student has got with one step, and what the step therefore says."""

from dataclasses import dataclass
from string import ascii_uppercase

from lapviz.storage.lessons import Step
from lapviz.ui.lessons.captions import filled
from lapviz.ui.lessons.facts import unmet
from lapviz.ui.lessons.pane import Words
from lapviz.ui.lessons.view_facts import Scene

_DRIFT = "The picture is no longer the one that this text describes. Reset brings it back."


@dataclass
class Attempt:
    step: Step
    revealed: bool = False
    guess: int = 0  # the choice that was predicted, from 1
    hinted: bool = False
    solution_shown: bool = False
    solved: bool = False
    drifted: bool = False  # from what the step claims

    @property
    def predicting(self) -> bool:
        return bool(self.step.prediction.question) and not self.revealed

    def hides(self, panel: str) -> bool:
        named = self.step.prediction.hide
        return self.predicting and (panel in named or not named)

    def judge(self, scene: Scene) -> None:
        """For a scene at rest: a value that a drag passes through doesn't count."""
        self.solved = bool(self.step.goal) and not unmet(self.step.goal, scene)
        self.drifted = bool(unmet(self.step.claims, scene))

    def words(self, scene: Scene | None) -> Words:
        step, asked = self.step, self.step.prediction

        def said(text: str, lead: str = "") -> str:
            text = filled(text, scene)
            return f"*{lead}* {text}" if lead and text else text

        if self.predicting:
            return Words(
                title=said(step.title),
                question=said(asked.question, "Predict."),
                choices=tuple(map(said, asked.choices)),
            )
        success = "✓" if self.solution_shown else "✓ Solved."
        praise = said(step.praise, success) or ("" if self.solution_shown else f"*{success}*")
        return Words(
            title=said(step.title),
            verdict=said(self._verdict()),
            text=said(step.text),
            drift=_DRIFT if self.drifted else "",
            task=said(step.task, "Challenge." if step.goal else "Try it."),
            hint=said(step.hint, "Hint.") if self.hinted and not self.solution_shown else "",
            solution=said(step.solution.text, "Solution.") if self.solution_shown else "",
            praise=praise if self.solved else "",
        )

    def _verdict(self) -> str:
        asked = self.step.prediction
        if not asked.answer:
            return f"*You predicted:* {asked.choices[self.guess - 1]}" if self.guess else ""
        right = asked.choices[asked.answer - 1]
        if self.guess == asked.answer:
            return f"*✓ Well predicted:* {right}"
        letter = ascii_uppercase[asked.answer - 1]
        return f"*{'Not quite. ' if self.guess else ''}The answer is {letter}:* {right}"
