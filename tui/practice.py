"""A simulated rig inside the screen's process, with a crew that stands up each chosen pile."""

from collections.abc import Mapping

from ..control.recording.messages import Snapshot
from ..device.simulator import Kind, Scenario, Simulator
from ..job.design import PileSpec

SPEED = 10.0
PAUSE_S = 3.0  # to read the screen before the pile turns
STOP_LAG_S = 0.4  # the simulated relay shares this computer, which may be busy
BOULDER_NM_PER_TURN = 4000  # slow enough to watch
DEPTH_M, TORQUE_NM = 2.0, 2500  # where the design asks for none
OVER_AIM = 1.25


class Practice:
    def __init__(
        self,
        speed: float = SPEED,
        pause_s: float = PAUSE_S,
        story: Mapping[str, Kind] | None = None,
    ) -> None:
        self.simulator = Simulator(speed=speed)
        self.simulator.pile.done = True
        self.simulator.start()
        config = self.simulator.rig_file()
        slower = config.rig.model_copy(update={"stop_lag_s": STOP_LAG_S})
        self.rig = config.model_copy(update={"rig": slower})
        self._pause_s, self._story = pause_s, story or {}
        self._standing: str | None = None  # the pile that is under the rig
        self._stood = 0

    def close(self) -> None:
        self.simulator.close()

    def lift(self, pile: str) -> None:
        if pile == self._standing:
            self.simulator.pile.done, self._standing = True, None

    def follow(self, now: Snapshot, spec: PileSpec | None) -> None:
        if spec and now.pile and now.pile != self._standing and now.phase == "armed":
            self._stand(now, spec)
        if now.backing_out != self.simulator.pile.reversing:
            self.simulator.reverse(now.backing_out)

    def _stand(self, now: Snapshot, spec: PileSpec) -> None:
        """In ground that gives the torque asked for, if the wall can bear it."""
        self._standing, self._stood = spec.row.pile, self._stood + 1
        aim_nm, warn_nm = now.target_torque_nm, now.warn_level_nm or TORQUE_NM
        scenario = Scenario(
            self._story.get(spec.row.pile, "sound"),
            (now.target_depth_m or DEPTH_M) + 0.01,
            pitch_mm=spec.pile.pitch_mm,
            final_torque_nm=min(OVER_AIM * aim_nm if aim_nm else TORQUE_NM, 0.9 * warn_nm),
            seed=self._stood - 1,
            boulder_nm_per_turn=BOULDER_NM_PER_TURN,
        )
        self.simulator.load(scenario)
        self.simulator.pile.pause(self._pause_s * self.simulator.speed)
