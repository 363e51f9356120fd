export function Header() {
  return (
    <header className="masthead">
      <img src="./icon.svg" alt="" width="24" height="24" />
      <h1>
        Caraway <span>playground</span>
      </h1>
      <p>Your data is kept in this browser and never leaves it.</p>
    </header>
  );
}
