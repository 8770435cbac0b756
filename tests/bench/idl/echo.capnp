@0xd1b7a54c0e6f3a29;

interface Echo {
  echo @0 (data :Data) -> (data :Data);
}
