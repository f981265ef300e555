/** Models whose results can be worked out by hand. */

/**
 * Four columns and three rows. A reed starts at 1 m and gains 0.5 m at each of 10 steps, so it ends
 * at 6 m. The cells' centres are at 5, 15, 25 and 35 m, so the mean of `east` is 20 m.
 */
export const MARSH = `start simulation Marsh
  grid.size = 10 m
  grid.low = 0 m latitude, 0 m longitude
  grid.high = 30 m latitude, 40 m longitude
  steps.low = 0 count
  steps.high = 9 count
end simulation

start patch Default
  Reeds.init = create 2 count of Reed
  export.height.end = mean(Reeds.height)
  export.east.end = here.x
  export.luck.end = sample uniform from 0 to 1
end patch

start organism Reed
  height.init = 1 m
  height.step = prior.height + 0.5 m
  state.init = "shoot"
  start state "shoot"
    state.step:if(height > 3 m) = "<b>tall</b>"
  end state
end organism
`;

/** Its first simulation is far too long to finish. */
export const TWO_SIMULATIONS = `start simulation Ages
  grid.size = 1 m
  grid.low = 0 m latitude, 0 m longitude
  grid.high = 100 m latitude, 100 m longitude
  steps.high = 2000000 count
end simulation

start simulation Brief
  grid.size = 1 m
  steps.high = 3 count
end simulation

start patch Default
  depth.init = 0 m
  depth.step = prior.depth + sample uniform from 0 m to 1 m
  export.clock.step = meta.stepCount
end patch
`;

export const FAULT = `start simulation Dry
  grid.size = 1 m
end simulation

start patch Default
  export.share.step = 1 / (3 - meta.stepCount)
end patch
`;

export const CYCLE = `start simulation Loop
  grid.size = 1 m
end simulation

start patch Default
  shade.step = current.cover * 2
  cover.step = current.shade + 1
end patch
`;

export const POND = `System Pond {
  Object Frog {
    Qualities:
      int age = 0;
    States:
      stage = tadpole, grown;
    Transitions:
      stage {
        tadpole: if age >= 2 goto grown;
      }
  }
}

void main() {
  print("spawn:", 6 * 7);
}
`;

export const HIVE = `Init hive (("honey", 1));
Relation Gathers (hive) { Attribute(hive, ("honey", hive->honey * 2)); }
Turns 5;
Print(hive->honey + 1000);
`;

/** Each cell starts with water as deep as its distance east, and loses `drain` at each step. */
export const WELLS = `start simulation Main
  grid.size = 10 m
  grid.low = 0 m latitude, 0 m longitude
  grid.high = 20 m latitude, 30 m longitude
  steps.low = 1 count
  steps.high = 4 count
end simulation

start patch Default
  water.init = here.x
  water.step = prior.water - config site.drain
  export.water.step = water
  export.well.step = "dry" if water < 0 m else "wet"
end patch
`;
